"""Which columns of a parameter list hold its codes, values, names and units."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import USUAL_MODEL, models
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.names import as_code
from keypad_tui.project.sheets.cells import Record
from keypad_tui.project.sheets.reading import (
    LIKE_A_CODE,
    Grid,
    Sheet,
    SheetRow,
    Spreadsheet,
    columns_of,
    heading_key,
    rows_of,
    under_header,
)

_HEADINGS = {
    "code": "code, parameter code, function code, parameter no, parameter number, código, codice, "
    "kod, 코드, 代码",
    "value": "value, setting, set value, setting value, new value, parameter value, wert, "
    "einstellung, einstellwert, valeur, valor, valore, 값, 설정값, 设定值",
    "name": "name, parameter name, bezeichnung, nom, nombre, nome, 명칭, 이름, 名称",
    "unit": "unit, units, einheit, unité, unidad, unidade, unità, 단위, 单位",
    "comment": "comment, comments, note, notes, remark, remarks, kommentar, bemerkung, 비고",
}
_NAMES = {heading_key(text): name for name, texts in _HEADINGS.items() for text in texts.split(",")}
# These head the codes where no other column does.
_OTHER_KEYS = ("parameter", "param", "parámetro", "paramètre", "parametro", "no", "nr", "id")
_SAMPLE_ROWS = 10
_DIGITS = re.compile("[0-9]+")
_FRACTION = re.compile("[0-9]+( ?[A-Za-z%]{1,3})?")  # with its unit, if it has one


def find_list(spreadsheet: Spreadsheet) -> Sheet | None:
    """The rows have a "code" and a "value", where their cells are not empty."""
    if grid := spreadsheet.grid(_is_header):
        names = _names_in(grid.records[0].cells, grid.records[1 : 1 + _SAMPLE_ROWS])
        columns = columns_of(grid.records[0].cells, names)
        _refuse_entry_above(spreadsheet, grid, columns)
        sheet = under_header(spreadsheet.path, grid, names)
        return sheet._replace(rows=list(_mark_split_numbers(grid, columns, sheet.rows)))
    if not (grid := spreadsheet.grid(_is_entry)):
        return None
    columns = _bare_columns(grid)
    if not columns or any("code" in columns_of(each.cells, _NAMES) for each in grid.above):
        raise BadInput(
            f"{spreadsheet.path} does not say which column holds the values. "
            'Give it a header row with the headings "code" and "value".'
        )
    return Sheet(rows_of(grid, columns), [])


def _names_in(headings: Sequence[str], rows: Sequence[Record] = ()) -> dict[str, str]:
    keys = [heading and heading_key(heading) for heading in headings]
    if "code" in map(_NAMES.get, keys):
        return _NAMES
    # A value can be found by its parameter's name too.
    names = [key for key in keys if _NAMES.get(key) == "name"]
    stand_ins = [*(key for key in _OTHER_KEYS if key in keys), *names]
    # In "No., Parameter, Value", only the rows can say which column holds the codes.
    before_values = takewhile(lambda key: _NAMES.get(key) != "value", keys)
    for key in (*stand_ins, *(key for key in before_values if key and key not in _NAMES)):
        at = keys.index(key)
        if any(_is_code("".join(row.cells[at : at + 1])) for row in rows):
            titles = [each for each in stand_ins if each.startswith("par") and not names]
            return _NAMES | dict.fromkeys(titles[:1], "name") | {key: "code"}
    return _NAMES | dict.fromkeys(stand_ins[:1], "code")


def _is_code(cell: str) -> bool:
    """A drive's tag, such as VFD-01, only looks like one."""
    if not LIKE_A_CODE.fullmatch(cell):
        return False
    return any(as_code(load_profile(model), cell) for model in (USUAL_MODEL, *models()))


def _is_header(cells: Sequence[str]) -> bool:
    return {"code", "value"} <= set(columns_of(cells, _names_in(cells)))


def _is_entry(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > 1 and bool(LIKE_A_CODE.fullmatch(filled[0]) or _is_key(filled[0]))


def _is_key(cell: str) -> bool:
    return cell.lower() == "ip" or _is_code(cell)


def _refuse_entry_above(spreadsheet: Spreadsheet, grid: Grid, columns: Sequence[str]) -> None:
    """Sorting a sheet can move its header down among the rows."""
    at, value_at = columns.index("code"), columns.index("value")
    for line, cells, _ in grid.above:
        if not (key := "".join(cells[at : at + 1])):
            continue
        # A number in the column of values shows a row whose code is only mistyped.
        mistyped = LIKE_A_CODE.fullmatch(key) and _is_number(cells[value_at : value_at + 1])
        if mistyped or (sum(map(bool, cells)) > 1 and _is_key(key)):
            raise BadInput(
                f"{spreadsheet.path}, line {line}: {cells[at]} is above the header. "
                "Move it below, or remove the row."
            )


def _bare_columns(grid: Grid) -> list[str]:
    """Without a header, the order is code, name, value, unit. Empty where that is not sure."""
    entries = [record.cells for record in grid.records if _is_entry(record.cells)]
    used = sorted({at for cells in entries for at, cell in enumerate(cells) if cell})
    numeric = [at for at in used[1:] if any(_is_number(cells[at : at + 1]) for cells in entries)]
    if len(used) == 2:
        order = ["code", "value"]
    elif numeric == [used[1]] and len(used) == 3:
        order = ["code", "value", "unit"]
    elif numeric == [used[2]] and len(used) <= 4:
        order = ["code", "name", "value", "unit"]
    else:
        return []
    names = dict(zip(used, order, strict=False))
    return [names.get(at, "") for at in range(used[-1] + 1)]


def _is_number(cell: Sequence[str]) -> bool:
    return bool(re.fullmatch(r"[+-]?[0-9][0-9.,]*+( ?\S++)?", "".join(cell)))


def _mark_split_numbers(
    grid: Grid, columns: Sequence[str], rows: Sequence[SheetRow]
) -> Iterator[SheetRow]:
    """Between commas, an unquoted 7,5 leaves its 5 in the next column."""
    at = columns.index("value")
    headings = grid.records[0].cells
    # Under an unknown heading, such as "default", a number is no sign of anything.
    foreign = any(headings[at + 1 : at + 2]) and not columns[at + 1]
    records = {record.line: record.cells for record in grid.records}
    for row in rows:
        cells = records[row.line]
        whole, fraction = [*cells[at : at + 2], "", ""][:2]
        split = _DIGITS.fullmatch(whole.lstrip("+-")) and _FRACTION.fullmatch(fraction)
        if grid.delimiter == "," and split and (not foreign or len(cells) > len(headings)):
            fault = (
                f"The comma in {whole},{fraction} may be a decimal comma, or the end of the cell. "
                f"Write {whole}.{fraction}, or remove the {fraction}."
            )
            yield row._replace(fault=fault)
        else:
            yield row
