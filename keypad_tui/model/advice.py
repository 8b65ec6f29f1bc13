"""Advice as data: a job says what the user can do next, and each front words it for itself.

A `Message` is a str in the words of the command line, so errors, JSON and the Python API need
nothing more. It also keeps its parts, from which the screen makes its own words. `+` and `joined`
keep the parts. An f-string or a method of str drops them.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from enum import Enum, unique
from typing import NamedTuple, Self


@unique
class Advice(Enum):
    """What the user can do, as the command line words it."""

    NAME_CARD = "with --card"
    CONFIRM_CARD = "give --card {card}"
    CONFIRM_SI_P1 = "say so with --card si-p1"
    CONSENT = "Confirm it, or give --yes"
    SKIP_SAVE = "give --no-save"
    OPEN_WRITABLE = "Open it without --read-only"
    WRITE_RAW = "with --raw"
    WRITE_UNNAMED = "use --raw, or the [raw] table"
    REPLACE_FILE = "Choose another name, or replace it with --force"
    NAME_ENCODING = "as in --encoding {encoding}"
    NAME_LEDS = "tell keypad doctor with --led: {choices}"
    LIST_CODES = 'See "keypad profile show" for the codes'
    LIST_PORTS = "`keypad` alone lists"
    SCAN = "`keypad scan`"
    RUN_SCAN = "keypad scan"
    REPORT = "keypad report"
    NEW_PROJECT = "keypad new"
    NEW_OR_BACKUP = "keypad new or keypad backup"
    PROJECT_FROM_LIST = "make a project of it: keypad new FILE.toml --from {file}"
    EXPORT_PROFILE = "keypad profile export"
    READ_VALUES = "with keypad get at {link}"
    SAVE = "keypad save"
    FINISH = "keypad finish"
    UNDO = "keypad undo"
    JOURNAL = "keypad log"
    CHOOSE_ENTRY = "add --id {id}"
    FINISH_ENTRY = 'keypad finish "{link}" --id {id}'
    UNDO_ENTRY = 'keypad undo "{link}" --id {id}'
    SETTLE_ENTRY = "keypad log --settle {id}"

    def of(self, **details: object) -> "_Advised":
        return _Advised(self, details)


class _Advised(NamedTuple):
    advice: Advice
    details: Mapping[str, object]


_Part = str | _Advised


class Message(str):
    """As in `Message("Take it back with ", Advice.UNDO, ".")`."""

    parts: tuple[_Part, ...]

    def __new__(cls, *given: _Part | Advice) -> Self:
        parts: list[_Part] = []
        for part in given:
            if isinstance(part, Message):
                parts += part.parts
            else:
                parts.append(part.of() if isinstance(part, Advice) else part)
        message = super().__new__(cls, _text(parts, lambda advice: advice.value))
        message.parts = tuple(parts)
        return message

    def __str__(self) -> str:
        """Itself, so that `str(error)` keeps the parts."""
        return self

    def __add__(self, other: str) -> "Message":
        return Message(self, other) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> "Message":
        return Message(other, self) if isinstance(other, str) else NotImplemented


def _text(parts: Iterable[_Part], words: Callable[[Advice], str]) -> str:
    return "".join(
        part if isinstance(part, str) else words(part.advice).format_map(part.details)
        for part in parts
    )


def worded(text: str, words: Mapping[Advice, str]) -> str:
    """In another front's words. Text that holds no advice stays as it is."""
    return _text(text.parts, words.__getitem__) if isinstance(text, Message) else text


def joined(separator: str, texts: Iterable[str]) -> str:
    return Message(*[part for text in texts for part in (separator, text)][1:])


def edited(text: str, edit: Callable[[str], str]) -> str:
    """With `edit` applied to all but the advice."""
    if not isinstance(text, Message):
        return edit(text)
    return Message(*(edit(part) if isinstance(part, str) else part for part in text.parts))


def lines_in(text: str) -> list[str]:
    lines: list[list[_Part]] = [[]]
    for part in Message(text).parts:
        first, *rest = part.split("\n") if isinstance(part, str) else [part]
        lines[-1].append(first)
        lines += [[line] for line in rest]
    return [Message(*parts) for parts in lines]


def from_profile(text: str) -> str:
    """A profile writes advice that has no details as its name in angle brackets: <SAVE>."""
    names = "|".join(advice.name for advice in Advice if "{" not in advice.value)
    pieces = re.split(f"<({names})>", text) if "<" in text else [text]
    if len(pieces) == 1:
        return text
    return Message(*(Advice[piece] if index % 2 else piece for index, piece in enumerate(pieces)))
