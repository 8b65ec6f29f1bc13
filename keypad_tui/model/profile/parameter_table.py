"""One parameter's TOML table, turned into a Parameter."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from keypad_tui.model.profile.card_objects import PDO_STATE_BIT, parse_object
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import (
    WORD_MAX,
    Access,
    Bound,
    Cap,
    CobId,
    Evidence,
    Kind,
    LinkSetting,
    OtherDefault,
    Parameter,
    Port,
    Scale,
)
from keypad_tui.model.profile.tables import Table

ChoiceLists = Mapping[str, Mapping[int, str]]

_TEXTS = {"unit", "hidden", "starts_motor", "meaning", "help", "note", "unused"}
_FLAGS = {
    "zero_allowed",
    "locked_when_hidden",
    "stop_only",
    "needs_update",
    "sets_others",
    "never_adjust",
    "unique",
    "receives",
}
_EVIDENCE_FIELDS = ("name", "range", "decimals", "default", "choices", "scales", "needs_update")


def read_parameter(
    code: str, table: Table, address: int | None, lists: ChoiceLists, group_shown: Condition
) -> Parameter:
    fields: dict[str, Any] = {key: table.need(key, str) for key in _TEXTS & table.data.keys()}
    fields |= {key: table.need(key, bool) for key in _FLAGS & table.data.keys()}
    fields |= _representation(table, lists, fields.get("unit", ""))
    fields |= _dependencies(table, fields["decimals"], group_shown)
    if "link" in table:
        fields["link"] = _link_setting(table.table("link"))
    if "evidence_of" in table:
        fields["evidence_of"] = _evidence_of(table.table("evidence_of"))
    if "cob_id" in table:
        fields["cob_id"] = _cob_id(table.table("cob_id"))
    if "address" in table:
        address = table.need("address", int)
        if not 0 <= address <= WORD_MAX:
            raise table.error('"address" must be 0 to 0xFFFF')
    if "object" in table:
        address = _object_address(table)
    parameter = Parameter(
        code=code,
        name=table.need("name", str),
        address=address,
        evidence=table.enum("evidence", Evidence),
        access=table.enum("access", Access, Access.SETTING),
        **fields,
    )
    table.finish()
    _check(parameter, table)
    return parameter


def _representation(table: Table, lists: ChoiceLists, unit: str) -> dict[str, Any]:
    decimals = _decimals(table) if "decimals" in table else 0
    fields: dict[str, Any] = {"decimals": decimals}
    if "choices" in table:
        choices = _choices(table, lists)
        fields |= {"kind": Kind.CHOICE, "choices": choices}
        fields |= {"minimum": min(choices), "maximum": max(choices)}
    elif "bits" in table:
        bits = tuple(table.items("bits", str))
        fields |= {"kind": Kind.BITS, "bits": bits, "maximum": (1 << len(bits)) - 1}
    elif "kind" in table:
        fields["kind"] = table.enum("kind", Kind)
    if "min" in table:
        fields["minimum"] = _steps(table, "min", decimals)
    if "max" in table:
        fields["maximum"] = _steps(table, "max", decimals)
    elif fields.get("minimum", 0) < 0:
        fields["maximum"] = 0x7FFF
    if "default" in table:
        fields["default"] = _steps(table, "default", decimals) & WORD_MAX
    if "scales" in table:
        fields["scales"] = tuple(_scale(scale, unit) for scale in table.tables("scales"))
    return fields


def _dependencies(table: Table, decimals: int, group_shown: Condition) -> dict[str, Any]:
    fields: dict[str, Any] = {"shown_when": group_shown}
    if "shown_when" in table:
        fields["shown_when"] = Condition(group_shown.lines + table.condition("shown_when").lines)
    for key, side, strict in (
        ("at_least", "floor", False),
        ("above", "floor", True),
        ("at_most", "ceiling", False),
        ("below", "ceiling", True),
    ):
        if key in table:
            fields[side] = Bound(table.need(key, str), strict)
    if "cap" in table:
        cap = table.table("cap")
        fields["cap"] = Cap(_steps(cap, "max", decimals), cap.condition("unless"))
        cap.finish()
    if "other_default" in table:
        other = table.table("other_default")
        word = _steps(other, "value", decimals) & WORD_MAX
        fields["other_default"] = OtherDefault(word, other.condition("when"))
        other.finish()
    return fields


def _choices(table: Table, lists: ChoiceLists) -> Mapping[int, str]:
    given = table.data["choices"]
    choices: Mapping[int, str] | None
    if isinstance(given, str):
        choices = lists.get(table.need("choices", str))
    elif isinstance(given, list):
        choices = dict(enumerate(table.items("choices", str)))
    else:
        choices = table.numbered("choices")
    if not choices:
        raise table.error('"choices" is empty or names no list')
    return choices


def _decimals(table: Table) -> int:
    decimals = table.need("decimals", int)
    if not 0 <= decimals <= 4:
        raise table.error('"decimals" must be 0 to 4')
    return decimals


def _scale(table: Table, unit: str) -> Scale:
    scale = Scale(table.condition("when"), _decimals(table), table.get("unit", unit))
    table.finish()
    return scale


def _evidence_of(table: Table) -> dict[str | int, Evidence]:
    marks: dict[str | int, Evidence] = {}
    for key in list(table.data):
        is_choice = key.isascii() and key.isdigit() and len(key) <= 5
        if not is_choice and key not in _EVIDENCE_FIELDS:
            fields = ", ".join(_EVIDENCE_FIELDS)
            raise table.error(f'"{key}" must be the number of a choice, or one of {fields}')
        marks[int(key) if is_choice else key] = table.enum(key, Evidence)
    return marks


def _object_address(table: Table) -> int:
    address = parse_object(table.need("object", str))
    if address is None:
        raise table.error('"object" must be an index and a sub-index, such as "0x100C:00"')
    return address + (PDO_STATE_BIT if table.get("pdo_state", False) else 0)


def _cob_id(table: Table) -> CobId:
    cob_id = CobId(table.need("base", int), table.need("node", str), table.need("state", str))
    table.finish()
    return cob_id


def _link_setting(table: Table) -> LinkSetting:
    options = table.items("options", dict)
    setting = LinkSetting(
        port=table.enum("port", Port),
        option=table.get("option", ""),
        options=tuple({key: str(value) for key, value in each.items()} for each in options),
        cuts=table.get("cuts", False),
    )
    table.finish()
    return setting


def _steps(table: Table, key: str, decimals: int) -> int:
    value = table.data.pop(key, None)
    if type(value) not in (int, Decimal) or (type(value) is Decimal and not value.is_finite()):
        raise table.error(f'"{key}" must be a number')
    # Checked first, as arithmetic on a number such as 1e999999999 overflows.
    if not -0x8000 <= value <= WORD_MAX:
        raise table.error(f'"{key}" does not fit a word, which holds -32768 to 65535')
    steps = value * 10**decimals
    if not -0x8000 <= steps <= WORD_MAX or value != round(value, decimals):
        raise table.error(f'"{key}" = {value} does not fit a word with {decimals} decimals')
    return int(steps)


def _check(parameter: Parameter, table: Table) -> None:
    if parameter.minimum > parameter.maximum or (parameter.signed and parameter.maximum > 0x7FFF):
        raise table.error('"min" to "max" is not a range that one word can hold')
    if parameter.maximum > WORD_MAX or min(parameter.choices, default=0) < 0:
        raise table.error('"choices" or "bits" do not fit one word')
    if parameter.access is Access.SETTING and parameter.address is None:
        raise table.error('a setting needs an "address"')
    if parameter.default is None or (parameter.default == 0 and parameter.zero_allowed):
        return
    if parameter.choices and parameter.default not in parameter.choices:
        raise table.error('"default" is not one of the choices')
    if not parameter.minimum <= parameter.steps(parameter.default) <= parameter.maximum:
        raise table.error('"default" is outside the range')
