"""How people spell numbers, and the error for a spelling that has two meanings."""

import re
import unicodedata
from decimal import Decimal

from keypad_tui.model.errors import BadInput

_NUMBER = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)) ?([^\d.,]*)", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MARKED_HEX = re.compile(r"0[xh]([0-9a-f]+)|([0-9a-f]+)h")
_UNIT_SPELLINGS = {
    "s": ("sec", "secs", "second", "seconds", "sek", "seg", "초"),
    "ms": ("msec", "msek"),
    "a": ("amp", "amps"),
    "rpm": ("r/min", "u/min", "tr/min"),
    "poles": ("pole",),
}


class Ambiguous(BadInput):
    """A value with two readings. The message gives a spelling for each."""


def plain_text(text: str) -> str:
    """The form in which typed text is compared with a profile's labels and units."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\u2212", "-").split())


def whole_number(text: str) -> int | None:
    """Decimal, or marked as hex or binary."""
    text = text.lower()
    if re.fullmatch("[+-]?[0-9]+", text):
        return int(text)
    if re.fullmatch("0b[01]+", text):
        return int(text, 2)
    marked = _MARKED_HEX.fullmatch(text)
    return int(marked[1] or marked[2], 16) if marked else None


def without_zero_decimals(text: str) -> str:
    """A spreadsheet gives a whole column the same decimals. Three zeros may be a thousand."""
    match = re.fullmatch("([0-9]+)[.,]00?", text)
    return match[1] if match else text


def digits_and_unit(text: str, own_unit: str = "") -> tuple[str, str] | None:
    """Only `own_unit` may hold a digit or a point, as 1/min does."""
    own = plain_text(own_unit)
    gap = " " if own[:1].isdigit() else ""
    if own and text.endswith(gap + own):
        match = _NUMBER.fullmatch(text.removesuffix(own))
        if match and not match[2]:
            return match[1], own
    match = _NUMBER.fullmatch(text)
    return (match[1], match[2]) if match else None


def as_decimal(digits: str) -> Decimal:
    return Decimal(digits.replace(",", "."))


def as_thousands(digits: str) -> int | None:
    """The other reading of 1.000 and of 1,000."""
    return int(re.sub("[.,]", "", digits)) if _THOUSANDS.fullmatch(digits) else None


def fits_unit(given: str, unit: str) -> bool:
    """A value may leave its unit out."""
    unit = plain_text(unit).lower()
    spellings = {"", unit}
    for short, longer in _UNIT_SPELLINGS.items():
        if unit in (short, *longer):
            spellings |= {short, *longer}
    return given.lower() in spellings
