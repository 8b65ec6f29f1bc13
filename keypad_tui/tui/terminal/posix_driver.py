"""Textual's driver for Linux and macOS, reading through our parser."""

import os
import select

from textual.drivers.linux_driver import LinuxDriver

from keypad_tui.tui.terminal.driver import ParsingDriver


class PosixDriver(ParsingDriver, LinuxDriver):
    def read_input(self, timeout: float) -> bytes | None:
        try:
            if not select.select([self.fileno], [], [], timeout)[0]:
                return b""
            return os.read(self.fileno, 4096) or None
        except OSError:
            return None
