"""The applies, newest first. On an open drive, any of them can be undone."""

from functools import partial
from typing import ClassVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType

from keypad_tui.jobs.journal.entries import journal_folder
from keypad_tui.jobs.journal.log import Logged, read_log, settle
from keypad_tui.jobs.journal.matching import is_at
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.screens.common.dialogs import Answer, Question, show_failure
from keypad_tui.tui.screens.common.list_page import ListPage
from keypad_tui.tui.screens.common.page import TextPage
from keypad_tui.tui.screens.review.screen import review_undo
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import paragraphs, wrapped_table
from keypad_tui.tui.widgets.table import Cells, Column
from keypad_tui.tui.widgets.text import CAUTION, GOOD, labelled, lines, plain, plain_line

_AT_A_TIME = 50
_COLUMNS = (Column("When"), Column("Status"), Column("What", grows=True))


class JournalScreen(ListPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Details", priority=True),
        Binding("u", "undo", "Undo"),
        Binding("s", "settle", "Settle"),
        Binding("a", "switch_drives(True)", "All drives"),
        Binding("a", "switch_drives(False)", "This drive"),
        Binding("m", "older", "Older"),
    ]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.connection = host.session.data.connection if host.session else None
        self.all_drives = self.connection is None
        self.listed: list[Logged] | None = None
        self.warnings: list[str] = []
        self._limit = _AT_A_TIME
        self._has_older = self._stale = False
        self._rows: list[Cells] = []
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
            self._rows = list(map(self._cells, self.listed))

        def failed(error: KeypadError) -> None:
            self.listed, self._rows, self.warnings = [], [], [str(error)]

        link = here.label if here and not here.simulation else None
        self.host.run_in_background(partial(read_log, link, limit + 1, unreadable), take, failed)

    def _load_afresh(self) -> None:
        self.listed, self._rows = None, []
        self.table.move_cursor(row=0)
        self._load()

    def on_screen_resume(self) -> None:
        if self._stale and self.host.top is self:
            self._stale = False
            self._load_afresh()

    def _cells(self, logged: Logged) -> Cells:
        entry = logged.entry
        what = listing(entry.writes, most=6) or ", ".join(entry.steps) or "nothing"
        status = plain_line(logged.status_text, GOOD if entry.ok else CAUTION)
        return entry.when, status, f"{what} on {entry.link}" if self.all_drives else what

    @property
    def _selected(self) -> Logged | None:
        listed = self.listed
        return listed[min(self.table.cursor_row, len(listed) - 1)] if listed else None

    def update_body(self) -> None:
        self.table.show(_COLUMNS, self._rows)
        if logged := self._selected:
            self.details.show(logged, f"The {logged.entry.title}", partial(_details, logged))
        else:
            where = "" if self.all_drives else " on this drive"
            nothing = f"No apply{where} is in {journal_folder()}."
            text = "Reading…" if self.listed is None else nothing
            self.details.show(text, "", partial(plain, text))
        self.summary.show_or_hide(lines(("Warning: " + text for text in self.warnings), CAUTION))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        logged = self._selected
        available = {
            "choose": bool(logged),
            "undo": bool(logged and self.connection),
            "settle": bool(logged and logged.unfinished),
            "switch_drives": bool(self.connection) and parameters != (self.all_drives,),
            "older": self._has_older,
        }
        return available.get(action, True)

    def action_choose(self) -> None:
        assert self._selected
        title = f"The {self._selected.entry.title}"
        self.host.show(TextPage(self.host, title, partial(_details, self._selected)))

    def action_undo(self) -> None:
        assert self._selected and self.host.session
        entry, self._stale = self._selected.entry, True
        review_undo(self.host.session, entry.id, f"Undo the {entry.title}")

    def action_switch_drives(self, all_drives: bool) -> None:
        self.all_drives = all_drives
        self._load_afresh()

    def action_older(self) -> None:
        self._limit += _AT_A_TIME
        self._load()

    def action_settle(self) -> None:
        assert self._selected
        host, entry = self.host, self._selected.entry
        text = (
            f"The {entry.title} did not finish. If it has been fixed at the "
            "drive, settling stops the notices about it. Nothing is sent to the drive."
        )

        def start() -> None:
            host.run_in_background(partial(settle, entry.id), done, partial(show_failure, host))

        def done(_: object) -> None:
            if host.session:
                host.session.check_pending()
            self._load()

        answers = [Answer("y", "Settle it", start)]
        host.show(Question(host, "Settle this apply?", text, answers, tone="warning"))


def _details(logged: Logged) -> RenderableType:
    entry = logged.entry
    facts = {"Drive": logged.drive_text, "By": entry.user, "Status": logged.status_text}
    return paragraphs(
        labelled({"Id": entry.short_id, **facts}.items()),
        wrapped_table(logged.rows, headed=False),
        lines(logged.remarks),
    )
