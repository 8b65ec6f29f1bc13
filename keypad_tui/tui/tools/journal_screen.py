"""What was written to drives, newest first. On an open drive, any apply can be taken back."""

from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.jobs.journal.entries import journal_folder
from keypad_tui.jobs.journal.log import Logged, read_log, settle
from keypad_tui.jobs.journal.matching import is_at
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.dialogs import Answer, Question, TextPage, failure
from keypad_tui.tui.page import Hints
from keypad_tui.tui.review_screen import ReviewScreen, review_undo
from keypad_tui.tui.text import STAGED, STRONG, Line, labelled, paragraphs, wrap
from keypad_tui.tui.tools.blocks import INDENT, BlockPage, table

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp
    from keypad_tui.tui.bench import Bench

_AT_A_TIME = 50


def show_journal(shell: "KeypadApp") -> None:
    shell.show(JournalScreen(shell))


def show_own_journal(bench: "Bench") -> None:
    show_journal(bench.shell)


class JournalScreen(BlockPage):
    def __init__(self, shell: "KeypadApp") -> None:
        super().__init__()
        self._shell = shell
        self.connection = shell.bench.desk.connection if shell.bench else None
        self.all_drives = self.connection is None
        self.listed: list[Logged] | None = None
        self.warnings: list[str] = []
        self._limit = _AT_A_TIME
        self._has_older = False
        self._stale = False
        self._load()

    def _load(self) -> None:
        here, limit = None if self.all_drives else self.connection, self._limit
        self.heading = f"Journal of {'this drive' if here else 'all drives'}, newest first"
        unreadable: list[str] = []

        def take(log: list[Logged]) -> None:
            if (here is None, limit) != (self.all_drives, self._limit):
                return  # a later request has replaced this one
            # Every sim:// has the same link, and yet each is a new drive.
            if here and here.simulation:
                log = [logged for logged in log if is_at(logged.entry, here)]
            self._has_older, self.warnings = len(log) > limit, unreadable
            self.listed = log[::-1][:limit]
            self.select(max(min(self.index, self.count() - 1), 0))

        def failed(error: KeypadError) -> None:
            self.listed, self.warnings = [], [str(error)]

        link = here.label if here and not here.simulation else None
        self._shell.aside(partial(read_log, link, limit + 1, unreadable), take, failed)

    def on_screen_resume(self) -> None:
        if self._stale:
            self._stale, self.index = False, 0
            self._load()

    def count(self) -> int:
        return len(self.listed or ())

    @property
    def _selected(self) -> Logged | None:
        return self.listed[self.index] if self.listed else None

    def parts(self, width: int) -> tuple[list[Line], list[list[Line]], list[Line]]:
        if self.listed is None:
            return wrap("Reading…", width), [], []
        where = "" if self.all_drives else " on this drive"
        nothing = [] if self.listed else wrap(f"No apply{where} is in {journal_folder()}.", width)
        blocks = [self._block(index, logged, width) for index, logged in enumerate(self.listed)]
        warnings = paragraphs((f"Warning: {text}" for text in self.warnings), width, STAGED)
        return nothing, blocks, warnings

    def _block(self, index: int, logged: Logged, width: int) -> list[Line]:
        entry = logged.entry
        title = f"{entry.short_id}  {entry.when}  {entry.user}  {logged.status_text}"
        what = listing(entry.writes, most=6) or ", ".join(entry.steps) or "nothing"
        text = f"{what} on {logged.drive_text}" if self.all_drives else what
        return [
            *self.titled(index, title, width, STRONG if entry.ok else STAGED),
            *paragraphs([text], width, indent=INDENT),
        ]

    def hints(self) -> Hints:
        logged, scope = self._selected, "This drive" if self.all_drives else "All drives"
        return [
            *[("Enter", "Details")] * bool(logged),
            *[("u", "Undo")] * bool(logged and self.connection),
            *[("s", "Settle")] * bool(logged and logged.unfinished),
            *[("a", scope)] * bool(self.connection),
            *[("m", "Older")] * self._has_older,
            ("Esc", "Back"),
        ]

    def chosen(self) -> None:
        assert self._selected
        title = f"The {self._selected.entry.title}"
        self.shell.show(TextPage(title, partial(_detail_lines, self._selected)))

    def pressed(self, key: str, character: str) -> None:
        logged, bench = self._selected, self.shell.bench
        if key == "u" and logged and bench and self.connection:
            self._stale = True
            review_undo(bench, logged.entry.id)
            if isinstance(review := self.shell.page, ReviewScreen):
                review.heading = f"Undo the {logged.entry.title}"
        elif key == "s" and logged and logged.unfinished:
            text = (
                f"The {logged.entry.title} did not finish. If it has been dealt with at the "
                "drive, settling stops the notices about it. Nothing is sent to the drive."
            )
            answer = Answer("y", "Settle it", partial(self._settle, logged))
            self.shell.show(Question("Settle this apply?", text, [answer], style=STAGED))
        elif key == "a" and self.connection:
            self.all_drives, self.listed, self.index = not self.all_drives, None, 0
            self._load()
        elif key == "m" and self._has_older:
            self._limit += _AT_A_TIME
            self._load()
        else:
            super().pressed(key, character)

    def _settle(self, logged: Logged) -> None:
        self.shell.aside(
            partial(settle, logged.entry.id),
            self._settled,
            lambda error: self.shell.show(failure(error)),
        )

    def _settled(self, _: object) -> None:
        if bench := self.shell.bench:
            bench.check_pending()
        self._load()


def _detail_lines(logged: Logged, width: int) -> list[Line]:
    facts = labelled([("Drive", logged.drive_text), ("Status", logged.status_text)], width)
    return [
        *facts,
        [],
        *table(logged.rows, width, headed=False),
        *paragraphs(logged.remarks, width),
    ]
