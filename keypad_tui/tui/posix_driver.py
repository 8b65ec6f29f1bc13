"""Textual's POSIX driver, reading through our input filter and noticing a hang-up."""

import os
import select
import time
from collections.abc import Callable

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from keypad_tui.tui.input_filter import ESCAPE, InputFilter

_TICK = 0.03
_PASTE_MARKS = ("\x1b[200~", "\x1b[201~")


def filtered_driver(on_hang_up: Callable[[], None]) -> type[LinuxDriver]:
    class FilteredDriver(LinuxDriver):
        def run_input_thread(self) -> None:
            cleaner, parser = InputFilter(), XTermParser()
            while not self.exit_event.is_set():
                data = b""
                if select.select([self.fileno], [], [], _TICK)[0] and not (data := self._read()):
                    on_hang_up()
                    return
                for piece in cleaner.feed(data, time.monotonic()):
                    for message in _messages(parser, piece):
                        self.process_message(message)

        def _read(self) -> bytes:
            try:
                return os.read(self.fileno, 4096)
            except OSError:
                return b""

    return FilteredDriver


def _messages(parser: XTermParser, piece: str) -> list[Message]:
    if piece == ESCAPE:
        return [events.Key("escape", ESCAPE)]
    # The parser would hold a sequence that it does not know, and later type it out as keys.
    known = not piece.startswith(ESCAPE) or piece in _PASTE_MARKS or list(XTermParser().feed(piece))
    return list(parser.feed(piece)) if known else []
