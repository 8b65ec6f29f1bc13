"""From a CSV file or a workbook to rows whose cells are known by their column."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.limits import PROBLEM_LIMIT
from keypad_tui.model.problems import Invalid, Problem, errors_in
from keypad_tui.model.spelling import match_key
from keypad_tui.project.files import TextFile, decode, is_workbook
from keypad_tui.project.sheets.cells import Record, within_limits
from keypad_tui.project.sheets.csv_file import DELIMITERS, csv_records, rough_cells

_TITLE_ROWS = 50
# A spreadsheet's errors, such as #REF!, start as a comment does.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)")
_ROW_NUMBER = re.compile("# ?[0-9]+")
LIKE_A_CODE = re.compile(r"[A-Za-z][A-Za-z0-9]{1,2}[-‐‑–._ ][0-9]{1,2}|[A-Za-z]{2,3}[0-9]{2}")


class Grid(NamedTuple):
    """The rows of a table, from its first on, and the title rows above it."""

    records: list[Record]
    above: list[Record]
    delimiter: str = ""  # none in a workbook


class SheetRow(NamedTuple):
    line: int
    cells: dict[str, str]  # by column; an empty cell is left out
    fault: str  # why the row cannot be used


class Sheet(NamedTuple):
    rows: list[SheetRow]
    ignored: list[str]  # headings that name no column


class Spreadsheet:
    def __init__(self, path: Path, stored: bytes, code_page: str = "") -> None:
        self.path = path
        self._sheets: dict[str, list[Record]] | None = None
        if is_workbook(stored):
            from keypad_tui.project.sheets.workbook import workbook_sheets

            self.source = TextFile(path, "", stored)
            self._sheets = workbook_sheets(path, stored)
        else:
            self.source = decode(path, stored, code_page)

    def grid(self, is_first: Callable[[Sequence[str]], bool]) -> Grid | None:
        """The table that starts at the first row whose cells pass `is_first`."""
        if self._sheets is None:
            return self._csv_grid(is_first)
        grids = {}
        for title, records in self._sheets.items():
            starts = (at for at, each in enumerate(records[:_TITLE_ROWS]) if is_first(each.cells))
            if (start := next(starts, None)) is not None:
                grids[title] = Grid(records[start:], records[:start])
        if len(grids) > 1:
            raise BadInput(
                f"{self.path} has a table on each of these sheets: {', '.join(grids)}. "
                "Hide all but one, or save that one as CSV."
            )
        return next(iter(grids.values()), None)

    def _csv_grid(self, is_first: Callable[[Sequence[str]], bool]) -> Grid | None:
        lines = self.source.text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS]
        for number, line in enumerate(lines, 1):
            for delimiter in DELIMITERS:
                if not is_first(rough_cells(line, delimiter)):
                    continue
                records = within_limits(self.path, csv_records(self.source, delimiter, number))
                # A quoted cell may hold the delimiter, and so have misled the rough look.
                if records and is_first(records[0].cells):
                    titles = enumerate(lines[: number - 1], 1)
                    above = [Record(at, rough_cells(title, delimiter)) for at, title in titles]
                    return Grid(records, above, delimiter)
        return None


def stop_at_problem_limit(problems: Sequence[Problem]) -> None:
    """A file with so many errors is the wrong file, and the hint for each takes time."""
    if len(errors := errors_in(problems)) >= PROBLEM_LIMIT:
        message = f"Reading stopped here, after {PROBLEM_LIMIT} problems. Fix those first."
        raise Invalid([*errors, errors[-1]._replace(message=message)])


def heading_key(heading: str) -> str:
    return match_key(unicodedata.normalize("NFKC", heading)).strip("#:.*")


def columns_of(headings: Sequence[str], names: Mapping[str, str]) -> list[str]:
    """`names` holds the columns by their `heading_key`. An unknown heading gives an empty text."""
    return [heading and names.get(heading_key(heading), "") for heading in headings]


def under_header(path: Path, grid: Grid, names: Mapping[str, str]) -> Sheet:
    """The first row of the grid is the header. A repeat of it, as on a new page, is left out."""
    headings = grid.records[0].cells
    columns = columns_of(headings, names)
    if twice := [name for name in filter(None, columns) if columns.count(name) > 1]:
        raise BadInput(f'{path} has the column "{twice[0]}" twice. Keep one.')
    body = [record for record in grid.records if record.cells[: len(headings)] != headings]
    ignored = [text for text, name in zip(headings, columns, strict=True) if text and not name]
    return Sheet(rows_of(grid._replace(records=body), columns), ignored)


def rows_of(grid: Grid, columns: Sequence[str]) -> list[SheetRow]:
    rows = []
    for line, cells, faults in grid.records:
        named = {name: text for name, text in zip(columns, cells, strict=False) if name and text}
        if not named or _is_comment(cells[0], named, columns[0]):
            continue
        fault = next((faults[at] for at, name in enumerate(columns) if name and at in faults), "")
        if grid.delimiter and any(cells[len(columns) :]):
            mark = "tab" if grid.delimiter == "\t" else f'"{grid.delimiter}"'
            fault = f"This row has more cells than the header. Put a cell with a {mark} in quotes."
        if _COMMENT.match(cells[0]) and not _ROW_NUMBER.fullmatch(cells[0]):
            fault = "This row starts with #, as a comment does. Remove the #, or the row."
        rows.append(SheetRow(line, named, fault))
    return rows


def _is_comment(first: str, named: Mapping[str, str], first_column: str) -> bool:
    """Before a code, "# of poles" may as well be a name, and "#1" the row's number."""
    before_a_code = first_column != "code" and LIKE_A_CODE.fullmatch(named.get("code", ""))
    return bool(_COMMENT.match(first)) and not before_a_code
