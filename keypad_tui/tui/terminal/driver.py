"""What our POSIX and Windows drivers share: all input goes through our parser."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event
from typing import IO, Any, ClassVar, NamedTuple

from textual import events
from textual.driver import Driver

from keypad_tui.panel.presence import presence
from keypad_tui.tui.terminal.base_app import TerminalApp
from keypad_tui.tui.terminal.messages import Translator
from keypad_tui.tui.terminal.parser import STATUS_REQUEST, InputParser, Kind
from keypad_tui.tui.terminal.plain_text import plain_text

_TICK = 0.03
_LAST_ANSWER_WAIT = 0.5
# Textual asks for the kitty keyboard protocol, in which even a plain letter is a sequence.
_KITTY_KEYS_ON = re.compile(r"\x1b\[>[0-9]+u")
_KITTY_KEYS_OFF = "\x1b[>0u"


class Wiring(NamedTuple):
    on_hang_up: Callable[[], None]
    input_encoding: str
    output_encoding: str


class _Output:
    """A terminal that is gone refuses output. That is no bug, and the input thread reports it."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._file.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._file.flush()


class ParsingDriver(Driver):
    """Comes before one of Textual's drivers in a list of base classes."""

    wiring: ClassVar[Wiring]
    exit_event: Event
    _app: TerminalApp

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._file: Any = _Output(self._file)

    def read_input(self, timeout: float) -> bytes | None:
        """Empty if nothing came in time, and None once the terminal is gone."""
        raise NotImplementedError

    def write(self, data: str) -> None:
        if _KITTY_KEYS_ON.fullmatch(data):
            data = _KITTY_KEYS_OFF
        if self.wiring.output_encoding != "utf-8":
            data = plain_text(data, self.wiring.output_encoding)
        super().write(data)  # type: ignore[safe-super]

    def run_input_thread(self) -> None:
        """It never writes, so that a terminal that takes no output cannot hold it up."""
        parser, translator = InputParser(self.wiring.input_encoding), Translator()
        while not self.exit_event.is_set():
            data = self.read_input(_TICK)
            if data is None:
                self.wiring.on_hang_up()
                return
            parser.armed = presence.watching
            for token in parser.feed(data, time.monotonic()):
                if token.kind is Kind.ANSWER:
                    presence.take_answer()
                elif message := translator.message(token):
                    if isinstance(message, events.Key):
                        self._app.see_key_early(message)
                    self.process_message(message)
            if data.endswith(b"\x1b"):
                presence.ask_soon()  # the answer tells the parser that this was the Esc key
            # By way of the app's queue: an answer then proves that the screen is alive too.
            presence.tick(lambda: self._app.call_later(self.write, STATUS_REQUEST))
        if presence.awaits_answer:
            self.read_input(_LAST_ANSWER_WAIT)  # or the shell would get it as typed text
