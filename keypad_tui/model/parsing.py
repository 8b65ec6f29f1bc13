"""From a value as people type it to a word. Nothing is rounded, and nothing ambiguous is taken."""

import re
import unicodedata
from decimal import Decimal
from functools import partial

from keypad_tui.model.display import range_text
from keypad_tui.model.errors import BadInput
from keypad_tui.model.names import find_one
from keypad_tui.model.parameter import WORD_MAX, Kind, Parameter
from keypad_tui.model.profile import Compound
from keypad_tui.model.spelling import squeeze, suggestion
from keypad_tui.model.state import State

Value = str | int | Decimal

_LONGEST = 100
_NUMBER = re.compile(r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)) ?([^\d.,]*)", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MARKED_HEX = re.compile(r"0[xh]([0-9a-f]+)|([0-9a-f]+)h")
_PART_OF_A_NUMBER = re.compile(r"(?:^|(?<=\d))[\s_-]+(?=\d)")
_UNIT_SPELLINGS = {"s": ("sec", "secs", "seconds"), "ms": ("msec",), "a": ("amps",)}


def parse_value(state: State, parameter: Parameter, value: Value) -> int:
    """The word for `value` at the scale that `state` sets. Its range is for validation to judge."""
    if parameter.kind is Kind.NUMBER and (steps := _plain_steps(state, parameter, value)) >= 0:
        return steps
    text = _text(parameter, value)
    if parameter.kind is Kind.CHOICE:
        return _choice(parameter, text)
    if parameter.kind is Kind.NUMBER:
        return _number(state, parameter, text)
    if parameter.kind is Kind.VERSION:
        return _version(parameter, text)
    # A TOML integer is exact, whatever base the file wrote it in.
    if not isinstance(value, str):
        return parse_word(parameter, value)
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
    word = _integer(_text(parameter, value))
    if word is None or not -0x8000 <= word <= WORD_MAX:
        raise BadInput(f'{parameter.label}: "{value}" is not a word. Give 0 to 65535, or 0xFFFF.')
    return word & WORD_MAX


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
    text = " ".join(unicodedata.normalize("NFKC", str(value)).replace("\u2212", "-").split())
    if not text or len(text) > _LONGEST:
        raise BadInput(f"{parameter.label}: the value is empty or too long. Give one value.")
    return text


def _integer(text: str) -> int | None:
    text = text.lower()
    if re.fullmatch("[+-]?[0-9]+", text):
        return int(text)
    if re.fullmatch("0b[01]+", text):
        return int(text, 2)
    marked = _MARKED_HEX.fullmatch(text)
    return int(marked[1] or marked[2], 16) if marked else None


def _number(state: State, parameter: Parameter, text: str) -> int:
    decimals, unit = state.scale(parameter)
    allowed = partial(range_text, state, parameter)
    in_hours = unit.lower() == "h" and text.lower().endswith("h")
    if not (decimals or in_hours) and (whole := _integer(text)) is not None:
        text = str(whole)
    match = _NUMBER.fullmatch(text)
    if not match:
        raise BadInput(f'{parameter.label}: "{text}" is not a number. Give {allowed()}.')
    digits, given_unit = match.groups()
    spellings = ("", unit.lower(), *_UNIT_SPELLINGS.get(unit.lower(), ()))
    if given_unit.lower() not in spellings:
        raise BadInput(f'{parameter.label}: "{given_unit}" is not its unit. Give {allowed()}.')
    if _THOUSANDS.fullmatch(digits):
        raise BadInput(
            f'{parameter.label}: the comma in "{text}" may mark thousands or decimals. '
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    whole_part, _, fraction = digits.replace(",", ".").partition(".")
    if len(fraction.rstrip("0")) > decimals:
        step = f"{Decimal(1).scaleb(-decimals):f} {unit}".rstrip()
        scale = f" {parameter.help}".rstrip() if unit == "raw" else ""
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


def _choice(parameter: Parameter, text: str) -> int:
    choices = parameter.choices
    number = _integer(text)
    labelled = _labelled(parameter, text)
    if number is not None and number in choices and labelled not in (None, number):
        raise BadInput(
            f"{parameter.label}: {text} may be the choice numbered {text} or {text} "
            f'{parameter.unit}. Write "{choices[number]} {parameter.unit}" or '
            f'"{text} {parameter.unit}".'
        )
    if labelled is not None:
        return labelled
    if number is not None and 0 <= number <= WORD_MAX:
        # People know "50Hz", and an assembly such as "144 (4 words)", by the number alone.
        head = re.compile(rf"{re.escape(text)}( \(.*|Hz)")
        headed = [word for word, label in choices.items() if head.fullmatch(label)]
        # Just past the last choice, a number is as likely a slip, and validation refuses it.
        distinct = number > 2 * max(choices, default=0)
        return headed[0] if distinct and len(headed) == 1 else number
    hint = suggestion(text, choices.values())
    raise BadInput(f'{parameter.label} has no choice "{text}".{hint} {choices_text(parameter)}')


def _labelled(parameter: Parameter, text: str) -> int | None:
    """The one choice that has this label: as spelt, or else but for case and separators."""
    for simplify in (str, _loosely):
        simple = simplify(text)
        found = [
            word
            for word, label in parameter.choices.items()
            if simple == simplify(label) or simple == simplify(f"{label} {parameter.unit}")
        ]
        if len(found) == 1:
            return found[0]
    return None


def _loosely(label: str) -> str:
    # A sign, or a gap between digits, is no mere separator: "1 5" is not 15 kW.
    return squeeze(_PART_OF_A_NUMBER.sub("/", label)).replace(",", ".")


def choices_text(parameter: Parameter) -> str:
    listed = [f"{word} {label}" for word, label in parameter.choices.items()]
    more = ", …" if len(listed) > 14 else ""
    return f"The choices are {', '.join(listed[:14])}{more}."


def _bits(parameter: Parameter, text: str) -> int:
    width = len(parameter.bits) or 16
    if re.fullmatch("[01]{2,}", text):
        if len(text) == width or text.startswith("0"):
            return parse_word(parameter, f"0b{text}")
        raise BadInput(
            f'{parameter.label}: "{text}" may be bits or a number. '
            f"Write all {width} bits, or 0b{text}, or 0x{int(text):X}."
        )
    return parse_word(parameter, text)


def _hex(state: State, parameter: Parameter, text: str) -> int:
    if re.fullmatch("[1-9][0-9]{3}", text):
        raise BadInput(
            f'{parameter.label}: "{text}" may be hex, as the keypad shows it, or decimal. '
            f"Write 0x{text} or 0x{int(text):04X}."
        )
    if re.fullmatch("[0-9a-fA-F]{4}", text):
        return int(text, 16)
    if parameter.kind is Kind.HEX or _integer(text) is not None:
        return parse_word(parameter, text)
    if squeeze(text) in ("unused", "none"):
        return 0
    try:
        target = state.profile.parameters.get(find_one(state.profile, text))
    except BadInput as error:
        raise BadInput(f"{parameter.label} takes an address or a name. {error}") from None
    if target is None or target.address is None:
        raise BadInput(f'{parameter.label}: "{text}" has no address. Give one such as 0x000A.')
    return target.address


def _version(parameter: Parameter, text: str) -> int:
    match = re.fullmatch(r"[vV]?([0-9]{1,3})\.([0-9]{2,3})", text)
    if not match or max(map(int, match.groups())) > 0xFF:
        raise BadInput(f'{parameter.label}: "{text}" is not a version. Give one such as "1.40".')
    return int(match[1]) << 8 | int(match[2])
