"""Running the app in a terminal, and releasing the drive however that ends."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING

from keypad_tui.jobs.bug_log import describe_bug, log_bug
from keypad_tui.links.address import is_drive, parse_drive
from keypad_tui.model.errors import Exit
from keypad_tui.tui.app import KeypadApp
from keypad_tui.tui.background_job import finish_background_jobs
from keypad_tui.tui.settings import Settings
from keypad_tui.tui.terminal.plain_text import terminal_encoding
from keypad_tui.tui.terminal.system import driver_class
from keypad_tui.tui.terminal.window_close import on_window_close

if TYPE_CHECKING:
    from keypad_tui.jobs.target.target import Target

_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGINT", "SIGQUIT", "SIGBREAK")
_HUNG_UP = 1
# A terminal that is gone takes no output, and Textual would wait for it for ever.
_TIDY_SECONDS = 2.0


def run_app(target: str | None, settings: Settings) -> int:
    """Raises KeypadError, before it paints, for a project or a DRIVE that cannot be read."""
    ending = _Ending()
    driver = driver_class(ending.hang_up, ascii_only=settings.ascii_only)
    settings = settings._replace(ascii_only=settings.ascii_only or terminal_encoding() != "utf-8")
    app = ending.app = KeypadApp(_checked(target, settings), settings, driver)
    for name in _ENDING_SIGNALS:
        if number := getattr(signal, name, None):
            signal.signal(number, lambda caught, _: ending.begin(caught))
    with on_window_close(ending.hang_up):
        try:
            app.run()
        finally:
            _say(ending.release())
    if app.bug:
        _say(_report(app.bug))
        return Exit.INCOMPLETE
    return ending.exit_code or app.outcome


def _checked(target: str | None, settings: Settings) -> "Target | str | None":
    if target is None:
        return None
    if is_drive(target):
        parse_drive(target)
        return target
    if os.path.isdir(target):  # noqa: PTH112  # Path may raise
        return target
    from keypad_tui.jobs.target.connection import OpenOptions, open_target

    return open_target(target, OpenOptions(read_only=settings.read_only))


class _Ending:
    """A signal or a hang-up. The stop goes out from a new thread, as the screen's may be stuck."""

    app: KeypadApp

    def __init__(self) -> None:
        self.exit_code = 0

    def begin(self, signal_number: int) -> None:
        if not self.exit_code:
            self.exit_code = 128 + signal_number
            threading.Thread(target=self._end, daemon=True).start()

    def hang_up(self) -> None:
        self.begin(_HUNG_UP)

    def release(self) -> str:
        return self.app.session.poller.close() if self.app.session else finish_background_jobs()

    def _end(self) -> None:
        self.release()
        with suppress(RuntimeError):  # the app has ended already
            self.app.call_later(self.app.exit)
        time.sleep(_TIDY_SECONDS)
        os._exit(self.exit_code)


def _say(text: str) -> None:
    with suppress(OSError):
        if text:
            print(text, file=sys.stderr, flush=True)


def _report(bug: Exception) -> str:
    return f"The screen ended on {describe_bug(bug)}. Staged edits are kept. {log_bug(bug)}"
