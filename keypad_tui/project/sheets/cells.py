"""The text of a cell, and the numbers that it may mean."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.limits import COLUMN_LIMIT, ENTRY_LIMIT
from keypad_tui.model.profile.parameter import Kind, Parameter
from keypad_tui.model.values.numerals import without_zero_decimals

_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:(?!\1)[.,][0-9]+)?")
_NUMBER = re.compile(r"[+-]?([0-9]{1,9}[.,]?[0-9]{0,20}|[.,][0-9]{1,20})([eE][+-]?[0-9]{1,2})?")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


class Record(NamedTuple):
    """One row as it is stored."""

    line: int
    cells: list[str]
    faults: Mapping[int, str] = MappingProxyType({})  # why a cell cannot be used, by its index


def tidy(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())


def within_limits(path: Path, records: Iterable[Record]) -> list[Record]:
    """The rows that hold anything."""
    kept = []
    for record in records:
        if any(record.cells):
            kept.append(record)
        # The header is one more.
        if len(kept) > ENTRY_LIMIT + 1 or any(record.cells[COLUMN_LIMIT:]):
            raise BadInput(
                f"{path}, line {record.line}: This is beyond the limit of {ENTRY_LIMIT} rows and "
                f"{COLUMN_LIMIT} columns. Check that it is the right file."
            )
    return kept


def readings_of(text: str) -> list[Decimal]:
    """What a cell may mean as a number. 1,500 has two readings, the decimal one first."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    if negative := re.fullmatch(r"\((.+)\)|([^-]+)-", text):
        text = f"-{negative[1] or negative[2]}"
    if hexadecimal := re.fullmatch(r"0[xh]([0-9a-f]{1,4})", text, re.IGNORECASE):
        return [Decimal(int(hexadecimal[1], 16))]
    spellings = [text] if _NUMBER.fullmatch(text) else []
    if grouped := _GROUPED.fullmatch(text):
        spellings.append(text.replace(grouped[1], ""))
    return [Decimal(spelling.replace(",", ".")) for spelling in spellings]


def refuse_lost_zeros(parameter: Parameter, text: str) -> None:
    """A spreadsheet saves the keypad's hex 0311 as 311, which anywhere else is decimal."""
    text = without_zero_decimals(text)
    if parameter.kind in (Kind.HEX, Kind.ADDRESS) and re.fullmatch("[1-9][0-9]{1,2}", text):
        raise BadInput(
            f'{parameter.label}: "{text}" may be hex that has lost its leading zeros, or decimal. '
            f"Write 0x{text:0>4} or 0x{int(text):04X}."
        )
