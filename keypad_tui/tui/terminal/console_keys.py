"""Turns a Windows console's key records into the bytes that a terminal would send."""

import codecs
from collections.abc import Iterable

from keypad_tui.tui.terminal.parser import ESCAPE

_ALT, _CTRL = 0x0003, 0x000C  # the left and the right key of each


class ConsoleKeys:
    def __init__(self) -> None:
        # The two halves of a rare character may come in two reads.
        self._decode = codecs.getincrementaldecoder("utf-16-le")("ignore").decode

    def as_bytes(self, presses: Iterable[tuple[str, int]]) -> bytes:
        """Each press is a record's character and its control key state."""
        text = ""
        for character, held in presses:
            if character == "\0":  # Shift or the like, by itself
                continue
            # Ctrl with Alt is AltGr, which types plain characters.
            with_alt = held & _ALT and not held & _CTRL
            if with_alt and character != ESCAPE and not text.endswith(ESCAPE):
                text += ESCAPE
            text += character
        return self._decode(text.encode("utf-16-le", "surrogatepass")).encode()
