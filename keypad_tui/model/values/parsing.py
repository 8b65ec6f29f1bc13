"""The one reader of typed values, for arguments, projects, tables and the screen.

Nothing is rounded. A text with two readings that both fit the parameter is refused. An int or a
Decimal is exact but for a choice, so whatever a person typed must come here as text.
"""

import re
import unicodedata
from decimal import Decimal
from functools import partial

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import WORD_MAX, Kind, Parameter
from keypad_tui.model.profile.profile import Compound
from keypad_tui.model.spelling import match_key
from keypad_tui.model.values.choices import parse_choice
from keypad_tui.model.values.display import range_text
from keypad_tui.model.values.names import find_one
from keypad_tui.model.values.numerals import (
    Ambiguous,
    as_decimal,
    as_thousands,
    digits_and_unit,
    fits_unit,
    plain_text,
    whole_number,
    without_zero_decimals,
)
from keypad_tui.model.values.state import State

Value = str | int | Decimal

_LONGEST = 100


def parse_value(state: State, parameter: Parameter, value: Value) -> int:
    """The word for `value` at the scale that `state` sets. Its range is for validation to judge."""
    if parameter.kind is Kind.NUMBER and (steps := _plain_steps(state, parameter, value)) >= 0:
        return steps
    text = _text(parameter, value)
    if parameter.cob_id and (whole_number(text) or 0) > WORD_MAX:
        raise BadInput(
            f"{parameter.label}: give only the 11-bit id, such as 0x181. Bits 31 and 30, which "
            f"switch the PDO off and forbid RTR, are {parameter.cob_id.state}."
        )
    if parameter.kind is Kind.CHOICE:
        return parse_choice(parameter, text)
    if parameter.kind is Kind.NUMBER:
        return _number(state, parameter, text, typed=isinstance(value, str))
    if parameter.kind is Kind.VERSION:
        return _version(parameter, text)
    if isinstance(value, Decimal) and "E+" in str(value) and parameter.kind is not Kind.BITS:
        raise Ambiguous(
            f"{parameter.label}: digits with an E may be hex, or the number {text}. "
            "Write the hex digits with 0x in front."
        )
    if not isinstance(value, str):
        return parse_word(parameter, value)
    text = without_zero_decimals(text)
    return _bits(parameter, text) if parameter.kind is Kind.BITS else _hex(state, parameter, text)


def _plain_steps(state: State, parameter: Parameter, value: Value) -> int:
    """The quick way for most numbers of a project. -1 leaves a value to be read as text."""
    decimals = state.scale(parameter)[0]
    plain = type(value) is int or (
        type(value) is Decimal and value.as_tuple().exponent in range(-decimals, 1)
    )
    if not plain or isinstance(value, str) or not 0 <= value <= WORD_MAX:
        return -1
    steps = int(value * 10**decimals)
    return steps if steps <= (0x7FFF if parameter.signed else WORD_MAX) else -1


def parse_word(parameter: Parameter, value: Value) -> int:
    """A plain word: decimal, hex or binary. A negative one is its two's complement."""
    if type(value) is int and 0 <= value <= WORD_MAX:
        return value
    text = _text(parameter, value)
    _refuse_keypad_digits(parameter, text)
    word = whole_number(text)
    if word is None or not -0x8000 <= word <= WORD_MAX:
        raise BadInput(f'{parameter.label}: "{value}" is not a word. Give 0 to 65535, or 0xFFFF.')
    return word & WORD_MAX


def _refuse_keypad_digits(parameter: Parameter, text: str) -> None:
    """A plain word is decimal, but zeros in front are how the keypad shows bits and hex."""
    if parameter.kind is Kind.BITS and re.fullmatch("0+1[01]+", text):
        raise _bits_or_number(parameter, text)
    if parameter.kind in (Kind.HEX, Kind.ADDRESS) and re.fullmatch("0(?!00)[0-9]{3}", text):
        raise _hex_or_decimal(parameter, text)


def parse_compound(compound: Compound, value: Value) -> dict[str, int]:
    parts = unicodedata.normalize("NFKC", str(value)).strip().split(".")
    if len(parts) != 4 or not all(re.fullmatch("[0-9]{1,3}", p) and int(p) < 256 for p in parts):
        raise BadInput(
            f'{compound.name}: "{value}" is not an IPv4 address. '
            "Give four numbers from 0 to 255, with dots between them."
        )
    return dict(zip(compound.codes, map(int, parts), strict=True))


def _text(parameter: Parameter, value: Value) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < _LONGEST:
        value = f"{value:f}"
    if isinstance(value, int) and value.bit_length() > _LONGEST:
        raise BadInput(f"{parameter.label}: the number is far too large. Give one in its range.")
    text = plain_text(str(value))
    if not text or len(text) > _LONGEST:
        raise BadInput(f"{parameter.label}: the value is empty or too long. Give one value.")
    return text


def _number(state: State, parameter: Parameter, text: str, *, typed: bool) -> int:
    decimals, unit = state.scale(parameter)
    allowed = partial(range_text, state, parameter)
    in_hours = unit.lower() == "h" and text.lower().endswith("h")
    if not (decimals or in_hours) and (whole := whole_number(text)) is not None:
        text = str(whole)
    parts = digits_and_unit(text, unit)
    if not parts:
        raise BadInput(f'{parameter.label}: "{text}" is not a number. Give {allowed()}.')
    digits, given_unit = parts
    if not fits_unit(given_unit, unit):
        raise BadInput(f'{parameter.label}: "{given_unit}" is not its unit. Give {allowed()}.')
    if typed:
        _refuse_thousands(parameter, digits, decimals)
    whole_part, _, fraction = digits.replace(",", ".").partition(".")
    if len(fraction.rstrip("0")) > decimals:
        step = f"{Decimal(1).scaleb(-decimals):f} {unit}".rstrip()
        scale = f" {parameter.help}".rstrip() if unit == "raw" else _assumed_scale(state, parameter)
        raise BadInput(
            f"{parameter.label}: {text} has too many decimals. Give it in steps of {step}.{scale}"
        )
    steps = int(f"{whole_part}{fraction[:decimals].ljust(decimals, '0')}0") // 10
    lowest, highest = (-0x8000, 0x7FFF) if parameter.signed else (0, WORD_MAX)
    if not lowest <= steps <= highest:
        limit = state.limits(parameter)[steps > 0]
        source = f", as {limit.set_by} sets it" if limit.set_by else ""
        raise BadInput(f"{parameter.label}: {text} is out of range. Give {allowed()}{source}.")
    return steps & WORD_MAX


def _assumed_scale(state: State, parameter: Parameter) -> str:
    """A file is read before its drive, which may well have finer steps."""
    for scale in parameter.scales:
        for code in scale.when.codes if scale.decimals > state.scale(parameter)[0] else ():
            if state.assume_defaults and code not in state.words:
                return f" For finer steps, set {state.profile.parameter(code).label} too."
    return ""


def _refuse_thousands(parameter: Parameter, digits: str, decimals: int) -> None:
    thousands = as_thousands(digits)
    if thousands is None or decimals >= 3:
        return
    # A point is how values are shown, so it is in doubt only where the larger value would do.
    if "," in digits or parameter.minimum <= thousands * 10**decimals <= parameter.maximum:
        small = f"{as_decimal(digits).normalize():f}"
        raise Ambiguous(
            f'{parameter.label}: the {"comma" if "," in digits else "point"} in "{digits}" may '
            f"mark thousands or decimals. Write {thousands} or {small}."
        )


def _bits(parameter: Parameter, text: str) -> int:
    if not re.fullmatch("[01]{2,}", text):
        return parse_word(parameter, text)
    if text.startswith("0") or int(text) > parameter.maximum:
        return parse_word(parameter, f"0b{text}")
    raise _bits_or_number(parameter, text)


def _bits_or_number(parameter: Parameter, text: str) -> Ambiguous:
    return Ambiguous(
        f'{parameter.label}: "{text}" may be bits or a number. '
        f"Write 0b{text} for the bits, or 0x{int(text):X} for the number {int(text)}."
    )


def _hex_or_decimal(parameter: Parameter, text: str) -> Ambiguous:
    return Ambiguous(
        f'{parameter.label}: "{text}" may be hex, as the keypad shows it, or decimal. '
        f"Write 0x{text:0>4} or 0x{int(text):04X}."
    )


def _may_be_hex(state: State, parameter: Parameter, digits: str) -> bool:
    """The keypad shows four hex digits, and a spreadsheet drops the zeros in front of them."""
    if parameter.kind is Kind.HEX:
        return len(digits) == 4
    as_hex, as_number = (int(digits, base) in state.profile.by_address for base in (16, 10))
    return (as_hex or not as_number) if len(digits) == 4 else (as_hex and not as_number)


def _hex(state: State, parameter: Parameter, text: str) -> int:
    if re.fullmatch("[1-9][0-9]{1,3}", text):
        if _may_be_hex(state, parameter, text):
            raise _hex_or_decimal(parameter, text)
        return int(text)
    if re.fullmatch("[0-9a-fA-F]{4}", text):
        return int(text, 16)
    if parameter.kind is Kind.HEX or whole_number(text) is not None:
        return parse_word(parameter, text)
    if match_key(text) in ("unused", "none"):
        return 0
    try:
        target = state.profile.parameters.get(find_one(state.profile, text))
    except BadInput as error:
        raise BadInput(f"{parameter.label} takes an address or a name. " + str(error)) from None
    if target is None or target.address is None or target.in_card:
        raise BadInput(f'{parameter.label}: "{text}" has no address. Give one such as 0x000A.')
    return target.address


def _version(parameter: Parameter, text: str) -> int:
    match = re.fullmatch(r"[vV]?([0-9]{1,3})\.([0-9]{2,3})", text)
    if not match or max(map(int, match.groups())) > 0xFF:
        raise BadInput(f'{parameter.label}: "{text}" is not a version. Give one such as "1.40".')
    return int(match[1]) << 8 | int(match[2])
