"""CSV as spreadsheets open and save it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from keypad_tui.model.errors import BadInput
from keypad_tui.model.formula_guard import guarded, unguarded
from keypad_tui.model.limits import COLUMN_LIMIT
from keypad_tui.project.files import TextFile
from keypad_tui.project.sheets.cells import Record, tidy

DELIMITERS = ",;\t|"


def render_csv(rows: Iterable[Sequence[str]]) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for its own code page."""
    text = io.StringIO()
    csv.writer(text).writerows(map(guarded, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def rough_cells(line: str, delimiter: str) -> list[str]:
    """Good enough to find the header, above which a title may hold a lone quote."""
    return [tidy(cell).strip('" ') for cell in line.split(delimiter, COLUMN_LIMIT)]


def csv_records(source: TextFile, delimiter: str, first_line: int) -> Iterator[Record]:
    # Strict reading would refuse a blank after a closing quote, so only an open quote is caught.
    end = "\0end"
    lines = [*source.text.rstrip("\0").split("\n")[first_line - 1 :], end]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = first_line
    try:
        for cells in reader:
            if cells == [end]:
                return
            if cells and end in cells[-1]:
                raise csv.Error("a quote is never closed")
            if any(cells):
                yield Record(number, [cell and _unwrapped(cell) for cell in cells])
            number = first_line + reader.line_num
    except csv.Error as error:
        raise BadInput(f"{source.path}, line {number}: {error}. Fix that line.") from None


def _unwrapped(cell: str) -> str:
    cell = tidy(cell)
    if quoted := re.fullmatch(r'="([^"]*)"', cell):
        return quoted[1]
    return unguarded(cell)
