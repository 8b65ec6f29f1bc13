"""The sheets of an xlsx workbook, with each cell as the text that its author meant."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.parsers import expat

from keypad_tui.model.errors import BadInput
from keypad_tui.model.limits import (
    CELL_LIMIT,
    MEGABYTE,
    SIZE_LIMIT,
    UNPACKED_SIZE_LIMIT,
    XML_NESTING_LIMIT,
)
from keypad_tui.project.sheets.cells import Record, tidy, within_limits

_DATE = (
    "The spreadsheet has turned this cell into a date or a time. "
    "Format the cell as text, and type the value again."
)
_NOT_COMPUTED = (
    "This cell holds a formula that has not been computed. "
    "Open the file in a spreadsheet, and save it."
)
_STRUCK = "This cell is crossed out. Remove its row, or the line through it."
_LONGEST_FORMAT = 255
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
# The format 0" min" shows 5 as 5 min, so the unit must be checked like a typed one.
_WITH_UNIT = re.compile(r'(?:General|[0#,.]+)\\? ?"([^"]*)"')


def workbook_sheets(path: Path, stored: bytes) -> dict[str, list[Record]]:
    """The visible sheets, by their titles."""
    try:
        _check_parts(path, stored)
        with warnings.catch_warnings(action="ignore"):
            return _Reader(path, stored).sheets()
    except BadInput:
        raise
    except Exception:  # openpyxl and zipfile pass on whatever a damaged part makes them raise
        raise BadInput(
            f"{path} is not an xlsx workbook, or is damaged, or has a password. "
            'Open it in a spreadsheet, and save it as xlsx or "CSV UTF-8".'
        ) from None


def _over_limit(path: Path, limit: str) -> BadInput:
    return BadInput(f"{path} is beyond the limit of {limit}. Copy the table to a new workbook.")


def _check_parts(path: Path, stored: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(stored)) as archive:
        if sum(part.file_size for part in archive.infolist()) > UNPACKED_SIZE_LIMIT:
            raise _over_limit(path, f"{UNPACKED_SIZE_LIMIT // MEGABYTE} MB when unpacked")
        for part in archive.infolist():
            # These are the two that xlsx allows, and the two that unpack no more than is asked.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError(part.filename)
            with archive.open(part) as file:
                content = file.read(UNPACKED_SIZE_LIMIT)
            _check_xml(path, content)


def _check_xml(path: Path, content: bytes) -> None:
    depth = 0

    def step(by: int) -> None:
        nonlocal depth
        depth += by
        if depth > XML_NESTING_LIMIT:
            raise _over_limit(path, f"{XML_NESTING_LIMIT} levels of nesting")

    def refuse_entity(name: str, *_: object) -> None:
        # An entity can grow without bounds, and no spreadsheet declares one.
        raise ValueError(name)

    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda _: step(-1)
    parser.EntityDeclHandler = refuse_entity
    with suppress(expat.ExpatError):  # such as a picture
        parser.Parse(content, True)


class _Reader:
    def __init__(self, path: Path, stored: bytes) -> None:
        self.path, self.stored = path, stored
        self.cells = self.characters = 0
        # A program that cannot compute stores 0 for each formula, and asks for a full calculation.
        with zipfile.ZipFile(io.BytesIO(stored)) as archive:
            books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            asks = any(re.search(rb'fullCalcOnLoad="[1t]', archive.read(name)) for name in books)
        self.placeholders = (None, 0) if asks else (None,)

    def sheets(self) -> dict[str, list[Record]]:
        # openpyxl gives either the formulas or their results, and only both show a missing result.
        with closing(self._load(True)) as results, closing(self._load(False)) as formulas:
            return {
                sheet.title: within_limits(self.path, self._records(sheet, formulas[sheet.title]))
                for sheet in results.worksheets
                if sheet.sheet_state == "visible"
            }

    def _load(self, results: bool) -> Any:
        import openpyxl

        file = io.BytesIO(self.stored)
        return openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)

    def _records(self, results: Any, formulas: Any) -> Iterator[Record]:
        # Some programs state a size that leaves rows out.
        results.reset_dimensions()
        formulas.reset_dimensions()
        for line, (row, twins) in enumerate(zip(results.rows, formulas.rows, strict=True), 1):
            self.cells += len(row) or 1
            self.characters += sum(len(cell.value) for cell in row if isinstance(cell.value, str))
            if self.cells > CELL_LIMIT or self.characters > SIZE_LIMIT:
                raise _over_limit(self.path, f"{CELL_LIMIT} cells and {SIZE_LIMIT} characters")
            faults = {
                index: fault
                for index, (cell, twin) in enumerate(zip(row, twins, strict=True))
                if (fault := _fault(cell, twin, self.placeholders))
            }
            texts = [_text(cell) or ("?" if at in faults else "") for at, cell in enumerate(row)]
            yield Record(line, texts, faults)


def _fault(cell: Any, twin: Any, placeholders: tuple[object, ...]) -> str:
    if cell.data_type == "d":
        return _DATE
    if cell.data_type == "e":
        return f"This cell holds the error {cell.value}. Fix its formula."
    if cell.value is not None and cell.font.strike:
        return _STRUCK
    # A formula whose result is an empty text has the type "str".
    uncomputed = twin.data_type == "f" and cell.value in placeholders and cell.data_type != "str"
    return _NOT_COMPUTED if uncomputed else ""


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, bool):
        return "Yes" if cell.value else "No"
    if isinstance(cell.value, int | float):
        layout = (cell.number_format or "")[:_LONGEST_FORMAT]
        text = _number_text(cell.value, _LITERAL.sub("", layout))
        unit = _WITH_UNIT.fullmatch(layout)
        return tidy(f"{text} {unit[1]}") if unit else text
    return tidy(str(cell.value))


def _number_text(value: float, layout: str) -> str:
    # A spreadsheet shows 15 digits. Those after them are the noise of binary fractions.
    number = Decimal(f"{value:.15g}")
    if "%" in layout:
        return f"{number.scaleb(2):f} %"
    # Typing the hex digits 1E03 gives 1000 in this format, so it stays as a CSV file has it.
    if "E+" in layout.upper():
        return f"{number:E}"
    if re.fullmatch("0{2,16}", layout) and value >= 0 and value == int(value):
        return f"{number:f}".zfill(len(layout))
    # In a number cell 1.234 cannot be thousands, and a fourth decimal says so.
    return f"{number:f}0" if number.as_tuple().exponent == -3 else f"{number:f}"
