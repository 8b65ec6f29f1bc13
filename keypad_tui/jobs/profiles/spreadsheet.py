"""CSV as spreadsheets open and save it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.formula_guard import guarded, unguarded
from keypad_tui.model.spelling import squeeze
from keypad_tui.project.files import TextFile

_DELIMITERS = ",;\t|"
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:(?!\1)[.,][0-9]+)?")
_NUMBER = re.compile(r"[+-]?([0-9]{1,9}[.,]?[0-9]{0,20}|[.,][0-9]{1,20})([eE][+-]?[0-9]{1,2})?")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


class SheetRow(NamedTuple):
    line: int
    cells: dict[str, str]  # by column; an empty cell is left out
    surplus: bool  # it has text beyond the header's last column


class Sheet(NamedTuple):
    rows: list[SheetRow]
    ignored: list[str]  # headings that name no column


def render_sheet(rows: Iterable[Sequence[str]]) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for its own code page."""
    text = io.StringIO()
    csv.writer(text).writerows(map(guarded, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def tidy(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())


def _unwrapped(cell: str) -> str:
    cell = tidy(cell)
    if quoted := re.fullmatch(r'="([^"]*)"', cell):
        return quoted[1]
    return unguarded(cell)


def parse_sheet(source: TextFile, columns: Sequence[str], key: str) -> Sheet:
    """The header is the first row that has the column `key` and another, whatever parts them."""
    names = {squeeze(column): column for column in columns}
    lines = source.text.replace("\r", "\n").split("\n")
    for skipped, line in enumerate(lines[:50]):
        for delimiter in _DELIMITERS:
            headings = [tidy(cell).strip('"# ') for cell in line.split(delimiter)]
            header = [names.get(squeeze(heading), "") for heading in headings]
            named = list(filter(None, header))
            if key not in named or len(named) < 2:
                continue
            if twice := [name for name in named if named.count(name) > 1]:
                raise BadInput(f'{source.path} has the column "{twice[0]}" twice. Keep one.')
            records = list(_records(source, lines[skipped:], delimiter, skipped))
            # Read again, as a quoted heading may hold the delimiter.
            headings = [tidy(cell).strip('"# ') for cell in records[0][1]]
            header = [names.get(squeeze(heading), "") for heading in headings]
            rows = [_row(number, cells, header) for number, cells in records[1:]]
            return Sheet(
                [row for row in rows if row.cells and squeeze(row.cells.get(key, "")) != key],
                [heading for heading in headings if heading and squeeze(heading) not in names],
            )
    raise BadInput(
        f'{source.path} has no header with the column "{key}" and at least one of '
        f"{', '.join(column for column in columns if column != key)}. "
        "Start from keypad profile export, and save it as CSV."
    )


def _records(
    source: TextFile, lines: Sequence[str], delimiter: str, skipped: int
) -> Iterator[tuple[int, list[str]]]:
    # Strict reading would refuse a blank after a closing quote, so only an open quote is caught.
    end = "\0end"
    reader = csv.reader(
        (f"{line}\n" for line in [*lines, end]), delimiter=delimiter, skipinitialspace=True
    )
    number = skipped + 1
    try:
        for cells in reader:
            if cells == [end]:
                return
            if cells and end in cells[-1]:
                raise csv.Error("a quote is never closed")
            if not (cells and cells[0].startswith("#")) or number == skipped + 1:
                yield number, cells
            number = skipped + reader.line_num + 1
    except csv.Error as error:
        raise BadInput(f"{source.path}, line {number}: {error}. Mend that line.") from None


def _row(line: int, cells: Sequence[str], header: Sequence[str]) -> SheetRow:
    texts = list(map(_unwrapped, cells))
    named = {column: text for column, text in zip(header, texts, strict=False) if column and text}
    return SheetRow(line, named, any(texts[len(header) :]))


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
