"""What screens work with: the app behind a small interface, and the one open target."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from keypad_tui.model.problems import Level

if TYPE_CHECKING:
    from textual.screen import Screen

    from keypad_tui.jobs.target.target import Target
    from keypad_tui.model.errors import Exit, KeypadError
    from keypad_tui.tui.settings import Settings
    from keypad_tui.tui.terminal.key_gate import KeyGate

T = TypeVar("T")


class Host(Protocol):
    """All that a screen may ask of the app."""

    settings: Settings
    session: DriveSession | None
    keys: KeyGate
    outcome: Exit

    @property
    def top(self) -> Screen[Any]:
        """The screen that has the keys."""

    @property
    def on_keypad(self) -> bool: ...

    def show(self, screen: Screen[T], use: Callable[[T | None], None] | None = None) -> None:
        """`use` gets the result of a screen that dismisses itself, as a library's does."""

    def close(self, screen: Screen[Any]) -> None:
        """A screen that lies under another goes when it comes to the top."""

    def close_all(self) -> None:
        """With no screen left, the start screen comes up."""

    def update_views(self) -> None:
        """It runs by itself after every key, click and posted callback."""

    def tell(self, message: str, level: Level = Level.NOTE) -> None:
        """On the keypad screen it stays until the next key. Elsewhere it is a notification."""

    def post(self, callback: Callable[[], object]) -> None:
        """Run this on the screen's thread, and then update the screen. Any thread may call it."""

    def run_in_background(
        self,
        job: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[KeypadError], object],
    ) -> None:
        """For a job that does not use the open target's link. The callbacks are posted."""

    def report_bug(self, bug: Exception) -> None:
        """Ends the app. Any thread may call it."""

    def open_target(
        self,
        name: str,
        *,
        read_only: bool = False,
        card: str | None = None,
        then: Callable[[DriveSession], None] | None = None,
    ) -> None:
        """Open a DRIVE, a project or a folder. Nothing else may be open."""

    def perform(self, command: str, word: int = 0) -> None:
        """Run a command on the open target, by its id. `word` is the choice of a keypad code."""

    def show_palette(self) -> None: ...

    def ask_to_quit(self) -> None: ...


class DriveSession:
    """One open drive or project: what is known of it, its keypad, and the thread that polls it."""

    def __init__(self, host: Host, target: Target) -> None:
        # Imported here, so that the first frame does not wait for them.
        from keypad_tui.panel.panel import Panel
        from keypad_tui.panel.poller import Poller
        from keypad_tui.panel.speed import SpeedControl
        from keypad_tui.panel.target_data import TargetData

        self.host = host
        self.data = TargetData(target)
        self.panel = Panel(self.data, lambda: self.run_keys.armed)
        self.poller = Poller(self.data, host.post, host.report_bug, self.warn)
        self.run_keys = self.poller.run_keys
        self.speed = SpeedControl(self.poller, self._speed_settled, self._speed_failed)
        self.stop_pressed_at = 0.0

    def remember(self) -> None:
        """For the start screen's list. The demo is there anyway."""
        from keypad_tui.panel import memory

        if self.data.kind != "SIMULATED":
            memory.remember_target(self.data.target.reopening_name)

    def check_pending(self) -> None:
        """The journal answers at once, and the drive's own words then correct it."""
        from keypad_tui.jobs.pending import Pending, pending_work

        def take(pending: Pending) -> None:
            self.data.pending = pending

        if connection := self.data.connection:
            take(pending_work(connection, read=False))
            self.poller.run(lambda: pending_work(connection), take, self.report_error)

    def _speed_settled(self, message: str) -> None:
        self.tell(message)
        if not (self.run_keys.temporary.codes and self.data.pending.mark):
            self.check_pending()

    def _speed_failed(self, error: KeypadError) -> None:
        self.report_error(error)
        self.check_pending()

    def tell(self, message: str) -> None:
        self.host.tell(message)

    def warn(self, message: str) -> None:
        self.host.tell(message, Level.WARNING)

    def report_error(self, error: KeypadError) -> None:
        self.host.tell(str(error), Level.ERROR)
