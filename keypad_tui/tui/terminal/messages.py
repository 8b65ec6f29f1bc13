"""Turns the parser's tokens into Textual's messages. A sequence that is not known gives none."""

import re

from textual import events, messages
from textual._ansi_sequences import ANSI_SEQUENCES_KEYS
from textual._xterm_parser import XTermParser
from textual.message import Message

from keypad_tui.tui.terminal.parser import Kind, Token

# The numeric keypad in application mode.
_NUMERIC_KEYPAD = {
    f"\x1bO{final}": character
    for final, character in zip("jklmnopqrstuvwxyXM", "*+,-./0123456789=\r", strict=True)
}
_MOUSE = re.compile(r"\x1b\[<[0-9]+;[0-9]+;[0-9]+[Mm]")
_REPORTS: dict[str, type[Message]] = {
    "\x1b[I": events.AppFocus,
    "\x1b[O": events.AppBlur,
    "\x1b[?2026;1$y": messages.TerminalSupportsSynchronizedOutput,
    "\x1b[?2026;2$y": messages.TerminalSupportsSynchronizedOutput,
}


class Translator:
    def __init__(self) -> None:
        # Only for key names and mouse events. Given a stream, it types out what it does not know.
        self._textual = XTermParser()

    def message(self, token: Token) -> Message | None:
        if token.kind is Kind.PASTE:
            return events.Paste(token.text)
        if token.kind is Kind.KEY:
            return self._key(token.text)
        if token.text in _NUMERIC_KEYPAD:
            return self._key(_NUMERIC_KEYPAD[token.text])
        if token.text in _REPORTS:
            return _REPORTS[token.text]()
        if _MOUSE.fullmatch(token.text):
            return self._textual.parse_mouse_code(token.text)
        keys = ANSI_SEQUENCES_KEYS.get(token.text)
        # Two keys stand for one with Alt.
        if isinstance(keys, tuple) and len(keys) == 1:
            return events.Key(keys[0].value, None)
        return None

    def _key(self, character: str) -> Message | None:
        return next(iter(self._textual._sequence_to_key_events(character)), None)
