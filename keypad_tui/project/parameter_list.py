"""A parameter list: a spreadsheet of codes and values, read as a project that is never saved."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.catalogue import USUAL_MODEL, Model, find_model, models
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Kind, Parameter
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.spelling import match_key
from keypad_tui.model.values.edits import Edit
from keypad_tui.model.values.names import as_code, find_one
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.state import State
from keypad_tui.project.encodings import is_unknown_code_page
from keypad_tui.project.files import TextFile
from keypad_tui.project.list_layout import find_list
from keypad_tui.project.project import Project
from keypad_tui.project.sheets.cells import readings_of, refuse_lost_zeros
from keypad_tui.project.sheets.reading import (
    LIKE_A_CODE,
    Sheet,
    SheetRow,
    Spreadsheet,
    stop_at_problem_limit,
)

# What the manuals print in their unit column for a value that has none.
_NO_UNIT = re.compile(r"[-–—/]*|msg|none|n/a", re.IGNORECASE)
_BASES = {"hex": "0x", "bit": "0b", "bits": "0b", "bin": "0b"}


def parse_list(path: Path, stored: bytes, model: str = "", card: str = "") -> Project:
    """A list names no model and no card, so any that is not given is the one that fits best."""
    # Codes and values are ASCII, so names in a code page that we do not know harm nothing.
    spreadsheet = Spreadsheet(path, stored, "latin-1" if is_unknown_code_page(stored) else "")
    if (sheet := find_list(spreadsheet)) is None:
        raise BadInput(
            f"{path} holds no parameter list. Give it a header row with the headings "
            '"code" and "value", and a row for each parameter.'
        )
    if not any("value" in row.cells for row in sheet.rows):
        raise BadInput(f"{path} has a header but no values. Check that it was saved whole.")
    profile = _best_profile(sheet.rows, model, card)
    project = _project(spreadsheet.source, sheet, profile)
    if not (model and card) and (profile.model, profile.card) != (USUAL_MODEL, UNKNOWN_CARD):
        with_card = "" if profile.card == UNKNOWN_CARD else f" with the card {profile.card_title}"
        message = f"The list is read for the {profile.title}{with_card}, which its rows fit best."
        project.problems.insert(0, Problem(Level.NOTE, message, file=str(path)))
    return project


def _best_profile(rows: Sequence[SheetRow], model: str, card: str) -> Profile:
    best: tuple[int, Profile] | None = None
    for each in [find_model(model)] if model else _family_of(rows):
        for name in [card] if card else dict.fromkeys([UNKNOWN_CARD, *each.cards]):
            profile = load_profile(each.name, name)
            mismatches = _count_mismatches(profile, rows)
            if not mismatches:
                return profile
            if best is None or mismatches < best[0]:
                best = mismatches, profile
    assert best
    return best[1]


def _family_of(rows: Sequence[SheetRow]) -> list[Model]:
    """The models of the first family that knows one of the codes."""
    codes = [code for row in rows if LIKE_A_CODE.fullmatch(code := row.cells.get("code", ""))]
    usual = find_model(USUAL_MODEL)
    for model in [usual, *models().values()] if codes else []:
        profile = load_profile(model.name)
        if any(as_code(profile, code) for code in codes):
            return [other for other in models().values() if other.folder == model.folder]
    return [usual]


def _count_mismatches(profile: Profile, rows: Sequence[SheetRow]) -> int:
    state = State(profile, {}, assume_defaults=True)
    entries = {row.cells.get("code", ""): row.cells.get("value", "") for row in rows}
    return sum(not _fits(state, key, value) for key, value in entries.items() if value)


def _fits(state: State, key: str, value: str) -> bool:
    parameter = state.profile.parameters.get(as_code(state.profile, key) or "")
    if parameter is None:
        return match_key(key) in state.profile.compounds
    try:
        parse_value(state, parameter, value)
    except BadInput:
        return False
    return True


def _project(source: TextFile, sheet: Sheet, profile: Profile) -> Project:
    file = str(source.path)
    project = Project(source, profile)
    if sheet.ignored:
        message = f"These columns are not used: {', '.join(sheet.ignored)}."
        project.problems.append(Problem(Level.NOTE, message, file=file))
    lines: dict[str, int] = {}
    for row in sheet.rows:
        found = list(_take(project, row, lines))
        project.problems += [Problem(*each, "", row.line, file) for each in found]
        if any(level is Level.ERROR for level, _ in found):
            stop_at_problem_limit(project.problems)
    return project


def _take(project: Project, row: SheetRow, lines: dict[str, int]) -> Iterator[tuple[Level, str]]:
    """Add the row's edit. `lines` says where each code was given."""
    profile, key = project.profile, row.cells.get("code", "")
    if not (row.fault or "value" in row.cells):
        # A row with no value and no code is a title, such as a group's.
        if LIKE_A_CODE.match(key) or as_code(profile, key) or match_key(key) in profile.compounds:
            yield Level.WARNING, f"{key} has no value, so it is left alone."
        return
    try:
        if row.fault or not key:
            raise BadInput(row.fault or "This row has no code. Give it one, or remove the row.")
        code = find_one(profile, key)
        if (earlier := lines.setdefault(code, row.line)) != row.line:
            raise BadInput(f"{code} is given twice: on line {earlier}, and here. Keep one.")
        value = row.cells["value"].removeprefix("'")
        if parameter := profile.parameters.get(code):
            value = _typed_value(parameter, value, row.cells.get("unit", "").strip("[](). "))
            yield from _name_of_another(profile, parameter, row.cells.get("name", ""))
        project.edits.append(Edit(code, value, line=row.line, file=str(project.path)))
    except BadInput as error:
        yield Level.ERROR, str(error)


def _typed_value(parameter: Parameter, text: str, unit: str) -> str:
    """The value as it would be typed. Its unit goes with it, to be checked against the drive's."""
    if parameter.kind in (Kind.HEX, Kind.ADDRESS, Kind.BITS):
        if (base := _BASES.get(unit.lower())) and re.fullmatch(
            "[01]+" if base == "0b" else "[0-9A-Fa-f]+", text
        ):
            return base + text
        refuse_lost_zeros(parameter, text)
        return text
    readings = readings_of(text)
    # A spreadsheet may save 1200.5 as 1,200.5 or 1.2005E+03, and -5 as (5).
    spelt_oddly = not re.fullmatch(r"[+-]?[0-9]*+[.,]?[0-9]*+|0[xh].*", text, re.IGNORECASE)
    if parameter.kind is Kind.NUMBER and len(readings) == 1 and spelt_oddly:
        text = f"{readings[0].normalize():f}"
    if _NO_UNIT.fullmatch(unit) or not (parameter.kind is Kind.NUMBER or parameter.unit):
        return text
    if readings:
        return f"{text} {unit}"
    own = text.lstrip("+-0123456789., ")
    shorter, longer = sorted((own.lower(), unit.lower()), key=len)
    if own != text and not longer.startswith(shorter):  # but "s" and "sec" agree
        raise BadInput(f'{parameter.label} is "{text}", but its unit is "{unit}". Fix one.')
    return text


def _name_of_another(
    profile: Profile, parameter: Parameter, name: str
) -> Iterator[tuple[Level, str]]:
    """Names may be in any language, but another parameter's name shows a mistake."""
    key = match_key(name)
    if not key or key in (match_key(parameter.name), match_key(parameter.meaning)):
        return
    others = (other for other in profile.parameters.values() if match_key(other.name) == key)
    if other := next(others, None):
        message = (
            f'"{name}" is the name of {other.code}, but the value goes to {parameter.label}. '
            "Check the code."
        )
        yield Level.WARNING, message
