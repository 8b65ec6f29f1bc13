"""The shell: a stack of pages, the one open target, and keys delivered in order."""

import math
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from textual import events
from textual.driver import Driver

from keypad_tui.model.errors import Exit, KeypadError
from keypad_tui.tui.page import Page
from keypad_tui.tui.settings import Settings
from keypad_tui.tui.start_screen import StartScreen
from keypad_tui.tui.terminal.quiet_app import QuietApp

if TYPE_CHECKING:
    from keypad_tui.jobs.target.target import Target
    from keypad_tui.tui.bench import Bench

T = TypeVar("T")
_HEARTBEAT = 0.5


class KeypadApp(QuietApp, inherit_bindings=False):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(
        self,
        target: "Target | str | None" = None,
        settings: Settings = Settings(),  # noqa: B008  # immutable
        driver_class: type[Driver] | None = None,
    ) -> None:
        super().__init__(driver_class=driver_class, ansi_color=True)
        self.settings = settings
        self.bench: Bench | None = None
        self.outcome = Exit.OK
        self.repeat_gap = math.inf  # seconds since the key before, if that was this same key
        self._last_key = ("", 0.0)
        self._first_target = target
        self._redraw_due = False

    @property
    def ascii_only(self) -> bool:
        return self.settings.ascii_only

    def get_default_screen(self) -> Page:
        return StartScreen(scan_ports=self._first_target is None)

    def on_mount(self) -> None:
        self.set_interval(_HEARTBEAT, self._beat)
        if self._first_target is not None:
            from keypad_tui.tui.opening import open_first

            open_first(self, self._first_target)

    def _beat(self) -> None:
        if bench := self.bench:
            # An apply does not poll, and shows its own progress.
            if bench.runner.late and not (bench.desk.late or self.page.writing):
                bench.desk.late = True
                self.redraw()
            elif bench.runner.run_keys.stop_unanswered:
                self.redraw()

    @property
    def page(self) -> Page:
        assert isinstance(self.screen, Page)
        return self.screen

    @property
    def on_keypad(self) -> bool:
        return self.bench is not None and self.page is self.bench.keypad

    def show(self, page: Page) -> None:
        self.push_screen(page)

    def dismiss_page(self, page: Page) -> None:
        """A page under another goes once it comes to the top."""
        page.gone = True
        while self.page.gone and len(self.screen_stack) > 1:
            self.pop_screen()

    def back_to_start(self) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()

    async def on_event(self, event: events.Event) -> None:
        # Textual would queue a key at the page that is on top now. Typed quickly, the keys after
        # one that opens a dialog would then reach the keypad under it.
        if isinstance(event, events.Key) and not event.is_forwarded:
            self.press(event.key, event.character if event.is_printable else "")
        elif isinstance(event, events.Paste) and not event.is_forwarded:
            self.page.pasted(event.text)
            self.redraw()
        else:
            await super().on_event(event)

    def press(self, key: str, character: str | None = "") -> None:
        bench = self.bench
        (before, pressed_at), now = self._last_key, time.monotonic()
        self.repeat_gap = now - pressed_at if key == before else math.inf
        self._last_key = key, now
        if character == " " and bench and bench.runner.run_keys.may_stop:
            bench.press_stop()
        elif key in ("ctrl+c", "ctrl+q") and not self.page.writing:
            self.ask_to_quit()
        else:
            self.page.pressed(key, character or "")
        self.redraw()

    def ask_to_quit(self) -> None:
        if self.bench:
            from keypad_tui.tui.leaving import ask_to_leave

            ask_to_leave(self.bench, "Quit", self.exit)
        else:
            self.exit()

    def redraw(self) -> None:
        self._redraw_due = False
        if self.screen_stack:
            self.page.redraw()

    def post(self, callback: Callable[[], None]) -> None:
        """Run this on the screen's thread. Any thread may call it."""

        def run() -> None:
            callback()
            if not self._redraw_due:
                self._redraw_due = True
                self.call_later(self.redraw)

        self.call_later(run)

    def aside(
        self, job: Callable[[], T], done: Callable[[T], None], failed: Callable[[KeypadError], None]
    ) -> None:
        """Run a job that does not use the open target's link, on a thread of its own."""

        def run() -> None:
            try:
                self.post(partial(done, job()))
            except KeypadError as error:
                self.post(partial(failed, error))
            except Exception as bug:
                self.crashed(bug)

        threading.Thread(target=run, daemon=True).start()

    def crashed(self, bug: Exception) -> None:
        def throw() -> None:
            raise bug

        self.call_later(throw)
