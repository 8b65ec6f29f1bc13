"""Chooses the driver for this system and this terminal."""

from collections.abc import Callable

from textual.app import WINDOWS
from textual.driver import Driver

from keypad_tui.panel.presence import presence
from keypad_tui.tui.terminal.driver import Wiring
from keypad_tui.tui.terminal.plain_text import terminal_encoding


def driver_class(on_hang_up: Callable[[], None], *, ascii_only: bool = False) -> type[Driver]:
    """For `App(driver_class=...)`. `on_hang_up` is called from the input thread."""
    encoding = terminal_encoding()
    # A Windows console gives characters, whatever its code page. UTF-8 holds all of ASCII.
    typed_in = "utf-8" if WINDOWS or encoding == "ascii" else encoding
    wiring = Wiring(on_hang_up, typed_in, "ascii" if ascii_only else encoding)
    if WINDOWS:
        from keypad_tui.tui.terminal.windows_driver import ConsoleDriver

        system: type[Driver] = ConsoleDriver
    else:
        from keypad_tui.tui.terminal.posix_driver import PosixDriver

        system = PosixDriver
    presence.attached = True
    return type("WiredDriver", (system,), {"wiring": wiring})
