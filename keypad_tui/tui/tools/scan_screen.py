"""A scan's results, as they are found."""

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.drives.families import DEFAULT_MODEL
from keypad_tui.jobs.scan import Found, ScanOptions, scan
from keypad_tui.jobs.scan.found import NOTHING_FOUND, scan_summary
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.profile.catalogue import models
from keypad_tui.tui.opening import open_named
from keypad_tui.tui.page import Hints
from keypad_tui.tui.picker import Item, Picker, matching
from keypad_tui.tui.text import BAD, PLAIN, STAGED, STRONG, Line, paragraphs, progress_bar, wrap
from keypad_tui.tui.tools.blocks import INDENT, BlockPage
from keypad_tui.tui.tools.errands import Errand

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

_PAINT_INTERVAL = 0.1
# Only these carry a drive that cannot say what it is.
_NAMELESS_LINKS = ("rtu", "rtu+tcp", "tcp", "profibus")


class ScanScreen(BlockPage):
    def __init__(self, shell: "KeypadApp", link: str, ids: str, all_settings: bool) -> None:
        super().__init__()
        self.heading = f"Scan of {link}"
        self.found: list[Found] = []
        self.remarks: list[str] = []
        self.error = ""
        self.running = False
        self._again = partial(self._start, shell, link, ids, all_settings)
        self._again()

    def _start(self, shell: "KeypadApp", link: str, ids: str, all_settings: bool) -> None:
        self.found, self.remarks, self.error, self.index, self.running = [], [], "", 0, True
        self._searching: tuple[str, int, int] | None = None
        self._then: Callable[[], None] | None = None
        errand = self._errand = Errand()
        painted_at = 0.0

        def progress(what: str, done: int, total: int) -> None:
            nonlocal painted_at
            if time.monotonic() > painted_at + _PAINT_INTERVAL:
                painted_at = time.monotonic()
                shell.post(partial(setattr, self, "_searching", (what, done, total)))

        options = ScanOptions(
            ids,
            all_settings,
            errand.stopped,
            progress,
            lambda text: shell.post(partial(self.remarks.append, text)),
            all_settings_hint='go back and choose "try them all"',
        )

        def job() -> None:
            for found in scan(link, options):
                shell.post(partial(self.found.append, found))

        errand.start(shell, job, self._ended, self._ended)

    def on_unmount(self) -> None:
        self._errand.stop()

    def _ended(self, error: KeypadError | None) -> None:
        self.running = False
        if error:
            self.error = f"The scan ended early. {error}" if self.found else str(error)
        if self._then:
            self._then()

    def count(self) -> int:
        return len(self.found)

    def parts(self, width: int) -> tuple[list[Line], list[list[Line]], list[Line]]:
        blocks = [
            [
                *self.titled(index, found.link, width, STRONG if found.is_drive else PLAIN),
                *paragraphs([found.title], width, indent=INDENT),
                *paragraphs([found.note], width, STAGED, INDENT),
            ]
            for index, found in enumerate(self.found)
        ]
        ending = paragraphs(self.remarks, width, STAGED)
        if not (self.running or self.found or self.error or self._errand.stopped()):
            ending += wrap(NOTHING_FOUND, width)
        return [], blocks, [[], *ending] if ending and blocks else ending

    def pinned(self, width: int) -> list[Line]:
        summary = scan_summary(self.found, stopped=self._errand.stopped() and not self.running)
        if not self.running:
            return paragraphs([self.error], width, BAD) + wrap(summary, width, STRONG)
        if self._searching is None:
            return wrap(f"Searching… {summary}", width)
        what, done, total = self._searching
        return [*wrap(f"Searching {what}. {summary}", width), progress_bar(done, total, width - 14)]

    def hints(self) -> Hints:
        choose = [("Enter", "Open"), ("↑↓", "Move")] * bool(self.found)
        if self.running:
            return [*choose, ("Esc", "Stopping…" if self._errand.stopped() else "Stop")]
        return [*choose, ("r", "Scan again"), ("Esc", "Back")]

    def chosen(self) -> None:
        if self.running:
            # The port is free only once the scan has ended.
            self._then = partial(self._open, self.found[self.index])
            self._errand.stop()
        else:
            self._open(self.found[self.index])

    def _open(self, found: Found) -> None:
        address, shell = found.address, self.shell
        if found.model or address.option("model") or address.scheme not in _NAMELESS_LINKS:
            open_named(shell, found.link)
            return
        items = [
            Item(
                [model.title],
                partial(
                    open_named,
                    shell,
                    found.link
                    if name == DEFAULT_MODEL
                    else str(address.with_options({"model": name})),
                ),
                "An iS7 is detected. A Yaskawa model is taken as named: read its nameplate.",
            )
            for name, model in models().items()
        ]
        shell.show(Picker("Which drive is it?", matching(items)))

    def pressed(self, key: str, character: str) -> None:
        if self.running and key in ("escape", "q"):
            self._then = None
            self._errand.stop()
        elif key == "r" and not self.running:
            self._again()
        else:
            super().pressed(key, character)
