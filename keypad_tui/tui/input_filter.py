"""Cleans what a terminal sends, before any of it can be taken for a key.

Over a slow link an arrow key or a mouse report may arrive in two parts, and old terminals report
the mouse in bytes that are not UTF-8. Neither may type letters, or end the program.
"""

import codecs
import re

ESCAPE = "\x1b"
# How long an Esc waits for the rest of a sequence, and how long the rest may then still turn up.
ESCAPE_WAIT = 0.1
REST_WAIT = 2.0

_LEGACY_MOUSE = re.compile(rb"\x1b\[M...", re.DOTALL)
# A sequence may hold a space, but none that a terminal sends does, and Space is STOP.
_WHOLE = re.compile(rb"\x1b(?:\[\[[A-E]|\[(?![M\[])[0-?]{0,40}[!-/]{0,2}[@-~]|O[A-Z])")
_BEGUN = re.compile(rb"\x1b(?:\[M.{0,2}|\[\[|\[[0-?]{0,40}[!-/]{0,2}|O)?\Z", re.DOTALL)
_REST = re.compile(rb"\[|O[A-DFHP-S]")
# Alt with one of these must not become Esc and then FWD, REV or "yes".
_NOT_AFTER_ALT = (b"f", b"r", b"y", b"\r")


class InputFilter:
    """Returns pieces of text. A piece that is exactly ESCAPE is the Esc key itself."""

    def __init__(self) -> None:
        self._decode = codecs.getincrementaldecoder("utf-8")("ignore").decode
        self._held = b""
        self._held_since = 0.0
        self._escape_sent_at: float | None = None
        self._orphan = False  # the Esc of what is held has already acted as a key

    def feed(self, data: bytes, now: float) -> list[str]:
        """Call this with no data too, every so often, so that a lone Esc comes out."""
        if data:
            sent_at, self._escape_sent_at = self._escape_sent_at, None
            if sent_at is not None and now - sent_at < REST_WAIT and _REST.match(data):
                self._held, self._orphan = b"\x1b", True
            self._held_since = now
            return self._split(self._held + data)
        waited = now - self._held_since
        if self._held == b"\x1b" and waited >= ESCAPE_WAIT:
            self._held, self._escape_sent_at = b"", now
            return [ESCAPE]
        if waited >= REST_WAIT:
            self._held, self._orphan = b"", False
        return []

    def _split(self, data: bytes) -> list[str]:
        self._held = b""
        pieces = []
        while data:
            text, escape, rest = data.partition(b"\x1b")
            pieces.append(self._decode(text))
            data = escape + rest
            if not data:
                break
            if whole := _LEGACY_MOUSE.match(data) or _WHOLE.match(data):
                usable = whole.re is _WHOLE and not self._orphan
                pieces.append(whole[0].decode() if usable else "")
                data = data[whole.end() :]
            elif _BEGUN.match(data):
                self._held = data
                break
            elif data[1:2] in _NOT_AFTER_ALT:
                data = data[2:]
            else:
                pieces.append("" if self._orphan else ESCAPE)
                data = data[1:]
            self._orphan = False
        return [piece for piece in pieces if piece]
