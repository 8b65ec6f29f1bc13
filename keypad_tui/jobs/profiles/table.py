"""A parameter as a row of a table, and a cell as the value of a profile's key."""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.card_objects import is_object, object_text
from keypad_tui.model.profile.parameter import Access, Evidence, Kind, Parameter
from keypad_tui.model.spelling import match_key
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.state import State
from keypad_tui.project.sheets.cells import readings_of, refuse_lost_zeros, tidy

Value = str | int | bool | Decimal | Mapping[int, str] | None

# Each is the profile's key of that name. `decimals` and `choices` come before what they govern.
KEYS = (
    "name", "address", "access", "unit", "decimals", "choices", "min", "max", "default",
    "stop_only", "needs_update", "evidence", "help", "note",
)  # fmt: skip
COLUMNS = ("code", *KEYS, "model")
NONE = "(none)"
_CLEARABLE = ("name", "unit", "choices", "default", "help", "note")
_MEMBERS: dict[str, type[StrEnum]] = {"access": Access, "evidence": Evidence}
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x"), True),
    **dict.fromkeys(("no", "n", "false", "0"), False),
}


def values_of(parameter: Parameter) -> dict[str, Value]:
    def number(steps: int) -> Decimal:
        return Decimal(steps).scaleb(-parameter.decimals)

    ranged = parameter.kind not in (Kind.CHOICE, Kind.BITS)
    default = parameter.default
    return {
        **{key: tidy(getattr(parameter, key)) or None for key in ("name", "unit", "help", "note")},
        "address": parameter.address,
        "access": str(parameter.access),
        "decimals": parameter.decimals,
        "choices": {word: tidy(text) for word, text in parameter.choices.items()} or None,
        "min": number(parameter.minimum) if ranged else None,
        "max": number(parameter.maximum) if ranged else None,
        "default": None if default is None else number(parameter.steps(default)),
        "stop_only": parameter.stop_only,
        "needs_update": parameter.needs_update,
        "evidence": str(parameter.evidence),
    }


def cell_text(key: str, value: Value, *, in_hex: bool = False) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return " | ".join(f"{word}={text}" for word, text in value.items())
    if key == "address" and is_object(int(value)):
        return object_text(int(value))
    if key == "address" or (in_hex and isinstance(value, Decimal)):
        return f"0x{int(value):04X}"
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def row_of(parameter: Parameter, model: str) -> list[str]:
    values, in_hex = values_of(parameter), parameter.kind in (Kind.HEX, Kind.ADDRESS)
    return [parameter.code, *(cell_text(key, values[key], in_hex=in_hex) for key in KEYS), model]


def parse_cell(key: str, text: str, row: Mapping[str, Value], state: State, code: str) -> Value:
    """`row` holds the parameter's values as they stand, with the cells before this one."""
    if text.casefold() == NONE:
        if key not in _CLEARABLE:
            raise BadInput(f"{key} cannot be {NONE}. Leave the cell empty to keep it.")
        return None
    if key in _MEMBERS:
        return _one_of(key, text, {str(member): str(member) for member in _MEMBERS[key]})
    if key in ("stop_only", "needs_update"):
        return _one_of(key, text, _FLAGS)
    if key == "choices":
        return _choices(text)
    if key == "decimals":
        return int(_number(key, text, 0, row.get(key)))
    if key == "address":
        return _word(state, Parameter(key, "", None, kind=Kind.HEX), text, row.get(key))
    if key in ("min", "max", "default"):
        return _value(key, text, row, state, code)
    # A joiner is part of Persian and Indic spelling, and of some emoji.
    if not text.replace("\u200c", "").replace("\u200d", "").isprintable():
        raise BadInput(f"{key} holds a control character. Type it again.")
    return text


def _value(key: str, text: str, row: Mapping[str, Value], state: State, code: str) -> Decimal:
    parameter = state.profile.parameters.get(code) or Parameter(code, "", None)
    choices, decimals = row.get("choices"), row.get("decimals")
    if isinstance(choices, Mapping):
        unit = str(row.get("unit") or "")
        parameter = parameter._replace(kind=Kind.CHOICE, choices=choices, unit=unit)
    elif parameter.kind not in (Kind.HEX, Kind.ADDRESS, Kind.BITS):
        return _number(key, text, decimals if isinstance(decimals, int) else 0, row.get(key))
    return Decimal(_word(state, parameter, text, row.get(key)))


def _word(state: State, parameter: Parameter, text: str, standing: Value) -> int:
    """As a value is typed anywhere, but the plain number that an export holds stays as it is."""
    text = text.removeprefix("'")
    if isinstance(standing, int | Decimal) and re.fullmatch(rf"{int(standing)}([.,]0+)?", text):
        return int(standing)
    refuse_lost_zeros(parameter, text)
    return parse_value(state, parameter, text)


def _one_of(key: str, text: str, known: Mapping[str, Value]) -> Value:
    for label, value in known.items():
        if _plain(label) == _plain(text):
            return value
    raise BadInput(f'{key} is "{text}". Give one of {", ".join(known)}.')


def _plain(text: str) -> str:
    """An input method for Korean or Japanese may give full-width letters."""
    return match_key(unicodedata.normalize("NFKC", text))


def _choices(text: str) -> dict[int, str]:
    choices: dict[int, str] = {}
    for part in text.split("|"):
        match = re.fullmatch(r"\s*([0-9]{1,5})\s*=\s*(\S.*?)\s*", part)
        if not match or int(match[1]) in choices or not part.isprintable():
            raise BadInput(
                f'choices holds "{part.strip()}". Give each number once, as in 0=No | 1=Yes.'
            )
        choices[int(match[1])] = match[2]
    return choices


def _number(key: str, text: str, decimals: int, standing: Value) -> Decimal:
    readings = readings_of(text.removeprefix("'"))
    if not readings:
        raise BadInput(f'{key} is "{text}", which is not a number. Give one without its unit.')
    if unchanged := [number for number in readings if number == standing]:
        return unchanged[0]
    # With three decimals, a thousand does not fit a word.
    if len(readings) > 1 and decimals < 3:
        raise BadInput(
            f'{key} is "{text}", which may be {readings[0].normalize():f} or {readings[1]}. '
            "Write it without a thousands separator."
        )
    if (steps := readings[0].scaleb(min(decimals, 4))) != steps.to_integral_value():
        raise BadInput(f'{key} is "{text}", which has more than {decimals} decimals. Fix either.')
    return readings[0]
