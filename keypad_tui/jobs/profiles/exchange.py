"""A parameter table out to CSV, and its corrections back into the user's overlay."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from keypad_tui.jobs.profiles import overlay
from keypad_tui.jobs.profiles.overlay import Correction
from keypad_tui.jobs.profiles.table import COLUMNS, KEYS, Value, parse_cell, row_of, values_of
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Invalid, Level, Problem, errors_in
from keypad_tui.model.profile.catalogue import USUAL_MODEL, Model, find_model, user_overlay_path
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Access, Evidence
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.spelling import match_key, suggestion
from keypad_tui.model.values.names import as_code, nearest, unaddressed_code
from keypad_tui.model.values.state import State
from keypad_tui.project.files import (
    WORKBOOK_SUFFIXES,
    TextFile,
    read_stored,
    refuse_existing,
    write_atomically,
)
from keypad_tui.project.sheets.csv_file import render_csv
from keypad_tui.project.sheets.reading import (
    Sheet,
    SheetRow,
    Spreadsheet,
    columns_of,
    stop_at_problem_limit,
    under_header,
)

_RANGE = ("min", "max")
_LOADER_ERROR = re.compile(r"Bad profile data in .*? \[+([^\[\]]+)\].*?: (.*)\. Fix", re.DOTALL)
_MOST_RETRIES = 20
_MOST_ROWS_TRIED = 2000  # in all the tries together, since a try writes every row
_HEADINGS = {match_key(column): column for column in COLUMNS}


class Imported(NamedTuple):
    model: str
    rows: int
    corrections: list[Correction]
    warnings: list[Problem]
    written: bool
    kept: Path | None  # the earlier overlay

    @property
    def summary(self) -> list[str]:
        changes = counted(len(self.corrections), "change", zero="No")
        lines = [f"{changes} in {counted(self.rows, 'parameter')}."]
        if self.written:
            lines.append(f"Saved to {user_overlay_path(self.model)}.")
        if self.kept:
            lines.append(f"The earlier overlay is kept as {self.kept}.")
        return lines

    def as_json(self) -> dict[str, object]:
        return {
            "ok": True,
            "model": self.model,
            "changed": self.written,
            "rows": self.rows,
            "changes": [
                {"code": each.code, "line": each.line, "key": key, "old": old, "new": new}
                for each in self.corrections
                for key, old, new in each.changes
            ],
            "problems": [problem.as_json() for problem in self.warnings],
            "overlay": str(user_overlay_path(self.model)),
            "earlier_overlay": self.kept and str(self.kept),
        }


def export_table(model: str, path: Path, *, shipped: bool = False, replace: bool = False) -> int:
    """Returns the number of parameters. It is the drive's own table, without any card's."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        raise BadInput(
            f"{path} names a workbook, but the table is CSV. "
            "Name a .csv file, which every spreadsheet opens."
        )
    profile = load_profile(model, user_overlay=not shipped)
    rows = [row_of(parameter, profile.model) for parameter in profile.parameters.values()]
    if not replace:
        refuse_existing(path)
    write_atomically(path, render_csv([COLUMNS, *rows]))
    return len(rows)


def import_table(
    path: Path, model_name: str = "", *, encoding: str = "", dry_run: bool = False
) -> Imported:
    """Rows, columns and cells that the file leaves out stay as they are. Any error stops all."""
    spreadsheet = _opened(path, encoding)
    source, sheet = spreadsheet.source, _table_in(spreadsheet)
    model = _model_of(path, sheet, model_name)
    problems = [_ignored(path, heading) for heading in sheet.ignored]
    if source.in_code_page and not encoding:
        problems.append(_guessed(source))
    if broken := overlay.overlay_problem(model):
        message = f"The current overlay does not load, so this import starts a new one. {broken}"
        problems.append(Problem(Level.WARNING, message))
    profiles = {c: load_profile(model.name, c, user_overlay=not broken) for c in model.cards}
    corrections: dict[str, Correction] = {}
    for row in sheet.rows:
        try:
            correction = _correction(profiles, row)
            earlier = corrections.setdefault(correction.code, correction)
            if earlier.new != correction.new:
                raise BadInput(f"{earlier.code} is on line {earlier.line} too. Keep one.")
        except BadInput as error:
            problems.append(Problem(Level.ERROR, str(error), "", row.line, str(path)))
            stop_at_problem_limit(problems)
    changes = [correction for correction in corrections.values() if correction.new]
    earlier_text = "" if broken else overlay.overlay_text(model)
    problems += _loading_problems(path, model, earlier_text, changes)
    if errors_in(problems):
        raise Invalid(sorted(problems, key=lambda problem: problem.line or 0))
    write = bool(changes or broken) and not dry_run
    text = overlay.corrected_text(earlier_text, changes)
    kept = overlay.install_overlay(model, text) if write else None
    return Imported(model.name, len(corrections), changes, problems, write, kept)


def _table_in(spreadsheet: Spreadsheet) -> Sheet:
    def is_header(cells: Sequence[str]) -> bool:
        named = list(filter(None, columns_of(cells, _HEADINGS)))
        return "code" in named and len(named) > 1

    if grid := spreadsheet.grid(is_header):
        return under_header(spreadsheet.path, grid, _HEADINGS)
    raise BadInput(
        Message(
            f'{spreadsheet.path} has no header with the column "code" and at least one of '
            f"{', '.join(COLUMNS[1:])}. Start from ",
            Advice.EXPORT_PROFILE,
            ".",
        )
    )


def _opened(path: Path, encoding: str) -> Spreadsheet:
    try:
        return Spreadsheet(path, read_stored(path), encoding)
    except BadInput as error:
        if "Save it as UTF-8" not in str(error):
            raise
        hint = Message(
            'In Excel that is "CSV UTF-8". Or name its code page, ',
            Advice.NAME_ENCODING.of(encoding="cp1252"),
            ".",
        )
        raise BadInput(Message(f"{error} ", hint)) from None


def _guessed(source: TextFile) -> Problem:
    message = Message(
        f"It is not UTF-8, and was read as {source.encoding}. If the text in the "
        "changes looks wrong, import it again with its code page, ",
        Advice.NAME_ENCODING.of(encoding="cp1251"),
        ".",
    )
    return Problem(Level.WARNING, message, file=str(source.path))


def _model_of(path: Path, sheet: Sheet, given: str) -> Model:
    if not sheet.rows:
        raise BadInput(f"{path} has a header but no parameters. Check that it was saved whole.")
    names = {match_key(row.cells.get("model", "")) for row in sheet.rows} | {match_key(given)}
    if len(names := names - {""}) > 1:
        raise BadInput(
            f"{path} and --model name more than one model: {', '.join(sorted(names))}. "
            "Import one model at a time."
        )
    return find_model(names.pop() if names else USUAL_MODEL)


def _ignored(path: Path, heading: str) -> Problem:
    message = f'The column "{heading}" is not imported.{suggestion(heading, COLUMNS)}'
    return Problem(Level.WARNING, message, file=str(path))


def _correction(profiles: Mapping[str, Profile], row: SheetRow) -> Correction:
    profile = profiles[UNKNOWN_CARD]
    code = _code(profile, row)
    if row.fault:
        raise BadInput(f"{code}: {row.fault}")
    known = profile.parameters.get(code)
    old = values_of(known) if known else {}
    values = dict(old)
    for key in (key for key in KEYS if key in row.cells):
        try:
            values[key] = parse_cell(key, row.cells[key], values, State(profile, {}), code)
        except BadInput as error:
            raise BadInput(f"{code}: " + str(error)) from None
    new = {key: value for key, value in values.items() if value != old.get(key)}
    if not known and values.get("name", "") is None:
        new = {}  # removed already
    elif not known:
        if not (values.get("name") or code in profile.unaddressed):
            raise BadInput(f"{code} is new to the profile, so it needs a name.")
        new.setdefault("evidence", str(Evidence.UNCONFIRMED))
    _refuse_unsafe(profiles, code, old, new)
    if values.get("name"):
        new |= _implied(values, new)
    return Correction(code, row.line, old, new)


def _code(profile: Profile, row: SheetRow) -> str:
    text = row.cells.get("code", "")
    if not text:
        raise BadInput("This row has no code. Give it one, or remove the row.")
    if code := as_code(profile, text):
        return code
    if "address" in row.cells and (code := unaddressed_code(profile, text)):
        return code
    # Where a group has no base address, a new code brings its own.
    group, _, number = text.rpartition("-")
    if "address" in row.cells and re.fullmatch("[0-9]{2}", number):
        for name in profile.groups:
            if match_key(name) == match_key(group):
                return f"{name}-{number}"
    hint = nearest(profile, text) or " Check the code, and --model."
    raise BadInput(Message(f'"{text}" is not a code of the {profile.title}.', hint))


def _implied(values: Mapping[str, Value], new: Mapping[str, Value]) -> dict[str, Value]:
    """The loader derives some keys from others, so those are spelled out when these change."""
    if new.get("choices"):
        return dict.fromkeys(_RANGE)
    keys = [*_RANGE, "default"] if "decimals" in new else _RANGE if new.keys() & _RANGE else []
    return {key: values[key] for key in keys if values.get(key) is not None}


def _refuse_unsafe(
    profiles: Mapping[str, Profile], code: str, old: Mapping[str, Value], new: Mapping[str, Value]
) -> None:
    if not new:
        return
    profile = profiles[UNKNOWN_CARD]
    removed = new.get("name", "") is None
    if old.get("access") in (Access.ACTION, Access.COMMAND) and (
        removed or new.keys() & {"access", "address"}
    ):
        raise BadInput(f"Writing {code} makes the drive act, so it must stay as it is.")
    if code.startswith("0h") and new.get("access") == Access.SETTING:
        raise BadInput(f"{code} is outside the keypad's groups, so it cannot be a setting.")
    group = profile.groups.get(code.rpartition("-")[0])
    fixed = group.base is not None if group else code not in profile.unaddressed
    if fixed and new.get("address", None) not in (None, profile.parameter(code).address):
        raise BadInput(f"The address of {code} follows from its code. Leave the cell as it was.")
    for other in profiles.values():
        theirs = values_of(other.parameters[code]) if code in other.parameters else {}
        keys = {*new, *_RANGE} if new.keys() & {*_RANGE, "decimals", "choices"} else new
        if bool(theirs) != bool(old) or any(theirs.get(key) != old.get(key) for key in keys):
            raise BadInput(
                f"{code} depends on the card ({other.card_title}), and an overlay holds for all "
                "cards. Leave this row as it was."
            )


def _loading_problems(
    path: Path, model: Model, earlier_text: str, corrections: Sequence[Correction]
) -> Iterator[Problem]:
    """The loader stops at one error, so each row that it blames is taken out for another try."""
    left = {correction.code: correction for correction in corrections}
    tries = min(_MOST_RETRIES, 1 + _MOST_ROWS_TRIED // len(left)) if left else 0
    for _ in range(tries):
        try:
            profiles = overlay.try_overlay(
                model, overlay.corrected_text(earlier_text, left.values())
            )
        except BadInput as error:
            match = _LOADER_ERROR.match(str(error))
            named = [match[1], *match[2].replace(",", " ").split()] if match else []
            faulty_row = next((left.pop(code) for code in named if code in left), None)
            message = f"{match[1]}: {match[2]}. Fix this row." if match else str(error)
            if match and faulty_row and faulty_row.removes and "depends on" in match[2]:
                message = f"The profile depends on {faulty_row.code}, so it must keep its name."
            yield Problem(
                Level.ERROR, message, "", faulty_row.line if faulty_row else None, str(path)
            )
            if faulty_row:
                continue
            return
        for correction in left.values():
            if key := _lost_key(profiles[UNKNOWN_CARD], correction):
                message = (
                    f"{correction.code}: {key} would have no effect, as other keys of the "
                    "parameter decide it. Leave the cell as it was."
                )
                yield Problem(Level.ERROR, message, "", correction.line, str(path))
        return
    if left:
        message = "Later rows may have errors too. Fix those above, and import the table again."
        yield Problem(Level.NOTE, message, file=str(path))


def _lost_key(profile: Profile, correction: Correction) -> str:
    parameter = profile.parameters.get(correction.code)
    if correction.removes or parameter is None:
        return "" if correction.removes and parameter is None else "name"
    held = values_of(parameter)
    return next((key for key, value in correction.new.items() if held[key] != value), "")
