"""Reads what a terminal sends by its grammar (ECMA-48), so that no part of a sequence is a key.

It does no input or output and has no clock, so that tests can feed it anything at any pace.
"""

import codecs
import re
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

ESCAPE = "\x1b"
# Some consoles answer only one of these two: "are you well?" and "where is the cursor?"
STATUS_REQUEST = "\x1b[5n\x1b[6n"
# How long an Esc waits to see whether it begins a sequence.
ESCAPE_WAIT = 0.1
# How long the rest of a sequence may be late. A link that stalls for this long holds up the
# terminal's answers too, so the run keys are disarmed before the rest can be taken for keys.
REST_WAIT = 3.5
LONGEST_SEQUENCE = 64
LONGEST_PASTE = 100_000

_ANSWER = re.compile(r"\x1b\[(?:[03]n|[0-9]{1,5};[0-9]{1,5}R)")
_PASTE_START, _PASTE_END = "\x1b[200~", "\x1b[201~"
# Old mouse reports, and the Linux console's function keys, go on after their final character.
_TRAILING = {"\x1b[M": 3, "\x1b[[": 1}
_CONTROL_OPENERS = "[ON?"
_STRING_OPENERS = "P]X^_"
_INTERMEDIATES = "!\"#$%&'()*+,-."
# These open a text field. If they were dropped, the word typed next would be taken for commands.
_FIELD_KEYS = "/:"
# What may be the rest of a sequence, when its Esc came early and has acted as a key.
_LIKELY_REST = re.compile(r"[\[\]]|O[A-DFHMP-Sj-y](?!\w)|P[01]?[$+>!]")
_POSSIBLE_REST = re.compile(r"[\[\]ONPX^_!-*]")


class Kind(Enum):
    KEY = auto()  # one character, typed with no Alt
    SEQUENCE = auto()  # a whole control sequence: a special key, the mouse or a report
    PASTE = auto()
    ANSWER = auto()  # to STATUS_REQUEST


class Token(NamedTuple):
    kind: Kind
    text: str = ""


class _State(Enum):
    TEXT = auto()
    ESCAPE = auto()
    AFTER_ESC_KEY = auto()
    CONTROL = auto()
    INTERMEDIATE = auto()
    TRAILING = auto()
    STRING = auto()
    STRING_END = auto()
    PASTE = auto()


@dataclass
class _Unfinished:
    state: _State = _State.TEXT
    text: str = ""  # of a paste, only the last few characters
    spoiled: bool = False  # its Esc has acted as a key, so the rest must do nothing
    answered: bool = False  # the terminal has answered since it began
    left: int = 0
    pasted: list[str] = field(default_factory=list)


class InputParser:
    """Set `armed` while a letter can start a motor. Whatever is doubtful is then dropped."""

    def __init__(self, encoding: str = "utf-8") -> None:
        self.armed = False
        self._decode = codecs.getincrementaldecoder(encoding)("surrogateescape").decode
        self._open = _Unfinished()
        self._heard_at = self._more_than_space_at = 0.0
        self._tokens: list[Token] = []

    def feed(self, data: bytes, now: float) -> list[Token]:
        """Call this with no data too, every so often, so that a lone Esc comes out."""
        self._tokens = []
        # A console or a multiplexer may put its answer in the middle of what it passes on.
        first, *others = _ANSWER.split(self._decode(data))
        # Bytes that are waiting now may have come long ago, so only an empty read proves a pause.
        if not data:
            self._expire(now - self._heard_at)
        elif not (first or others):
            self._heard_at = now  # half of a character gives no text yet
        self._read(first, now)
        for text in others:
            self._open.answered = True
            self._emit(Kind.ANSWER)
            self._read(text, now)
        return self._tokens

    def _emit(self, kind: Kind, text: str = "") -> None:
        self._tokens.append(Token(kind, text))

    def _expire(self, pause: float) -> None:
        if self._open.state is _State.ESCAPE and pause >= ESCAPE_WAIT:
            self._emit(Kind.KEY, ESCAPE)
            self._open.state = _State.AFTER_ESC_KEY
        if self._open.state is not _State.PASTE and pause >= REST_WAIT:
            self._open = _Unfinished()

    def _read(self, text: str, now: float) -> None:
        if not text:
            return
        pause, state = now - self._heard_at, self._open.state
        self._heard_at = now
        if state is _State.PASTE and pause >= REST_WAIT and len(text) == 1:
            # Somebody is typing, so the end mark was lost.
            self._end_paste()
        elif state is _State.AFTER_ESC_KEY:
            self._resume(text)
        elif state not in (_State.TEXT, _State.ESCAPE) and not text.strip(" "):
            # Space is STOP, and must get through a sequence that broke off.
            if now - self._more_than_space_at >= ESCAPE_WAIT:
                self._emit(Kind.KEY, " ")
            for character in text:
                self._take(character)
            return
        self._more_than_space_at = now
        if self.armed and self._open.state is _State.TEXT and _is_unmarked_paste(text):
            self._emit(Kind.PASTE, _without_stray_bytes(text))
            text = " " if text.endswith(" ") else ""
        for character in text:
            self._take(character)

    def _resume(self, text: str) -> None:
        """Decide whether this is typed after the Esc key, or is the late rest of a sequence."""
        is_rest = bool((_POSSIBLE_REST if self.armed else _LIKELY_REST).match(text))
        # A terminal sends Alt+R in one piece. Only an answer in between proves two key presses.
        unproved = self.armed and not self._open.answered
        maybe_alt = unproved and text[0] not in f" {ESCAPE}{_FIELD_KEYS}"
        self._open = (
            _Unfinished(_State.ESCAPE, spoiled=True) if is_rest or maybe_alt else _Unfinished()
        )

    def _take(self, character: str) -> None:
        state = self._open.state
        if state is _State.PASTE:
            self._take_pasted(character)
        elif character == ESCAPE:
            if state is _State.ESCAPE:
                self._emit(Kind.KEY, ESCAPE)
            self._open = _Unfinished(_State.STRING_END if state is _State.STRING else _State.ESCAPE)
        elif state is _State.TRAILING:
            self._take_trailing(character)
        elif state is _State.STRING:
            self._take_in_string(character)
        elif short_form := _seven_bit_form(character):
            self._open = _Unfinished()
            self._take_after_escape(short_form)
        elif state in (_State.ESCAPE, _State.STRING_END):
            self._take_after_escape(character)
        elif state is _State.CONTROL:
            self._take_control(character)
        elif state is _State.INTERMEDIATE:
            if "0" <= character <= "~":
                self._open = _Unfinished()
        elif _without_stray_bytes(character):
            self._emit(Kind.KEY, character)

    def _take_after_escape(self, character: str) -> None:
        """What opens no sequence was typed with Alt, and is dropped."""
        spoiled, self._open = self._open.spoiled, _Unfinished()
        if character in _CONTROL_OPENERS:
            self._open = _Unfinished(_State.CONTROL, ESCAPE + character, spoiled)
        elif character in _STRING_OPENERS:
            self._open = _Unfinished(_State.STRING, character)
        elif character in _INTERMEDIATES:
            self._open = _Unfinished(_State.INTERMEDIATE)
        elif character in _FIELD_KEYS:
            self._emit(Kind.KEY, ESCAPE)
            self._emit(Kind.KEY, character)
        elif character == " ":
            self._emit(Kind.KEY, character)
            self._open = _Unfinished(_State.INTERMEDIATE)
        elif character == "\t":  # Shift+Tab on the Linux console
            self._emit(Kind.SEQUENCE, ESCAPE + character)

    def _take_trailing(self, character: str) -> None:
        self._open.text += character
        self._open.left -= 1
        if not self._open.left:
            self._end_sequence()

    def _take_in_string(self, character: str) -> None:
        bell_ends_it = character == "\a" and self._open.text == "]"
        if bell_ends_it or _seven_bit_form(character) == "\\":
            self._open = _Unfinished()

    def _take_control(self, character: str) -> None:
        sequence = self._open
        if len(sequence.text) < LONGEST_SEQUENCE:
            sequence.text += character
        else:
            sequence.spoiled = True
        if sequence.text in _TRAILING:
            sequence.state, sequence.left = _State.TRAILING, _TRAILING[sequence.text]
        elif "@" <= character <= "~":
            self._end_sequence()

    def _end_sequence(self) -> None:
        sequence, self._open = self._open, _Unfinished()
        if sequence.text == _PASTE_START:
            self._open = _Unfinished(_State.PASTE)
        elif _ANSWER.fullmatch(sequence.text):
            self._emit(Kind.ANSWER)
        elif not sequence.spoiled:
            self._emit(Kind.SEQUENCE, sequence.text)

    def _take_pasted(self, character: str) -> None:
        paste = self._open
        paste.text = (paste.text + character)[-len(_PASTE_END) :]
        if len(paste.pasted) < LONGEST_PASTE:
            paste.pasted.append(character)
        if paste.text == _PASTE_END:
            self._end_paste()

    def _end_paste(self) -> None:
        text = "".join(self._open.pasted).removesuffix(_PASTE_END)
        self._open = _Unfinished()
        self._emit(Kind.PASTE, _without_stray_bytes(text))


def _seven_bit_form(character: str) -> str:
    """For an 8-bit control, as a character or as a bare byte: what follows Esc to mean the same."""
    code = ord(character)
    is_control = 0x80 <= code <= 0x9F or 0xDC80 <= code <= 0xDC9F
    return chr((code & 0xFF) - 0x40) if is_control else ""


def _without_stray_bytes(text: str) -> str:
    return re.sub("[\0\udc80-\udcff]", "", text)


def _is_unmarked_paste(text: str) -> bool:
    """Old consoles do not mark a paste. Nobody types three different letters in one instant."""
    if text[0] in _FIELD_KEYS + "\r" or ESCAPE in text or any(map(_seven_bit_form, text)):
        return False
    return len({character for character in text if character.isalpha()}) >= 3
