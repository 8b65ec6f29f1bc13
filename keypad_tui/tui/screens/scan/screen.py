"""A scan's results, as they are found."""

import time
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import ProgressBar

from keypad_tui.jobs.scan import Found, ScanOptions, scan
from keypad_tui.jobs.scan.found import NOTHING_FOUND, scan_summary
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.profile.catalogue import USUAL_MODEL, models
from keypad_tui.tui.background_job import BackgroundJob
from keypad_tui.tui.screens.common.list_page import ListPage
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import paragraphs
from keypad_tui.tui.widgets.table import Column
from keypad_tui.tui.widgets.text import BAD, CAUTION, STRONG, labelled, lines, plain, plain_line

_PAINT_INTERVAL = 0.1
_COLUMNS = (Column("Link"), Column("Device"))


class ScanScreen(ListPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "leave", "Back"),
        Binding("escape", "stop", "Stop"),
        Binding("enter", "choose", "Open", priority=True),
        Binding("r", "scan", "Scan again"),
    ]

    def __init__(self, host: Host, link: str, ids: str, all_settings: bool) -> None:
        super().__init__(host)
        self.heading = f"Scan of {link}"
        self._search = link, ids, all_settings
        self._progress = ProgressBar(total=1, show_eta=False)
        self.action_scan()

    def action_scan(self) -> None:
        self.found: list[Found] = []
        self.remarks: list[str] = []
        self.error, self.running = "", True
        self._searching = "", 0, 1
        self._then: Callable[[], None] | None = None
        self._job = BackgroundJob()
        (link, ids, all_settings), host, painted_at = self._search, self.host, 0.0

        def progress(what: str, done: int, total: int) -> None:
            nonlocal painted_at
            if time.monotonic() > painted_at + _PAINT_INTERVAL:
                painted_at = time.monotonic()
                host.post(partial(setattr, self, "_searching", (what, done, total)))

        options = ScanOptions(
            ids,
            all_settings,
            self._job.stopped,
            progress,
            lambda text: host.post(partial(self.remarks.append, text)),
            all_settings_hint='go back and choose "try them all"',
        )

        def job() -> None:
            for found in scan(link, options):
                host.post(partial(self.found.append, found))

        self._job.start(host, job, self._ended, self._ended)

    def on_unmount(self) -> None:
        self._job.stop()

    def _ended(self, error: KeypadError | None) -> None:
        self.running = False
        if error:
            self.error = "The scan ended early. " + str(error) if self.found else str(error)
        if self._then:
            self._then()

    def compose_body(self) -> ComposeResult:
        yield from super().compose_body()
        yield self._progress

    def update_body(self) -> None:
        rows = [(plain_line(f.link, STRONG if f.is_drive else ""), f.title) for f in self.found]
        self.table.show(_COLUMNS, rows)
        found = self.found[self.table.cursor_row] if self.found else None
        remarks = list(self.remarks)
        if not (self.running or self.found or self.error or self._job.stopped()):
            remarks.append(NOTHING_FOUND)
        self.details.show((found, remarks), "", partial(_details, found, remarks))
        self.summary.show(self._summary_text())
        self._progress.display = self.running
        self._progress.update(progress=self._searching[1], total=self._searching[2] or 1)

    def _summary_text(self) -> Text:
        summary = scan_summary(self.found, stopped=self._job.stopped() and not self.running)
        if not self.running:
            return lines([plain(self.error, BAD), summary], STRONG)
        if self._job.stopped():
            return plain(f"Stopping… {summary}")
        what = self._searching[0]
        return plain(f"Searching {what}. {summary}" if what else f"Searching… {summary}")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("leave", "scan"):
            return not self.running
        return {"stop": self.running, "choose": bool(self.found)}.get(action, True)

    def action_back(self) -> None:
        if self.running:
            self._then = None
            self._job.stop()
        else:
            self.close()

    action_stop = action_leave = action_back

    def action_choose(self) -> None:
        open_it = partial(_open, self.host, self.found[self.table.cursor_row])
        if self.running:
            # The port is free only once the scan has ended.
            self._then = open_it
            self._job.stop()
        else:
            open_it()


def _details(found: Found | None, remarks: list[str]) -> RenderableType:
    if found is None:
        return lines(remarks, CAUTION)
    facts = labelled([("Link", found.link), ("Device", found.title)])
    return paragraphs(facts, lines([found.note, *remarks], CAUTION, spaced=True))


def _open(host: Host, found: Found) -> None:
    address = found.address
    if found.model or address.option("model") or address.kind.names_device:
        host.open_target(found.link)
        return

    def open_as(model: str) -> None:
        named = address if model == USUAL_MODEL else address.with_options({"model": model})
        host.open_target(str(named))

    about = "An iS7 is detected. A Yaskawa model is taken as named: read its nameplate."
    items = [Item([model.title], partial(open_as, name), about) for name, model in models().items()]
    host.show(Picker(host, "Which drive is it?", matching(items)))
