"""A choice as people type it: by its label, by the quantity in its label, or by its number."""

import re
from decimal import Decimal
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import WORD_MAX, Parameter
from keypad_tui.model.spelling import match_key, suggestion
from keypad_tui.model.values.numerals import (
    Ambiguous,
    as_decimal,
    digits_and_unit,
    fits_unit,
    plain_text,
    whole_number,
    without_zero_decimals,
)

_PART_OF_A_NUMBER = re.compile(r"(?:^|(?<=\d))[\s_-]+(?=\d)")
# Such as "7.5", "50Hz", "250 kbit/s" and the assembly "144 (4 words)", but not "3-Wire".
_QUANTITY = re.compile(r"([0-9]+(?:\.[0-9]+)?) ?([A-Za-z/%]*)(?: \(.*)?")
_RATE_UNIT = re.compile(r"([km]?)(?:bps|bit/s|b/s|baud)")
_RATE_FACTORS = {"": 1, "k": 1000, "m": 1_000_000}


class _Quantity(NamedTuple):
    amount: Decimal
    unit: str


def parse_choice(parameter: Parameter, text: str) -> int:
    number, labelled = whole_number(text), _labelled(parameter, text)
    if number is None and labelled is not None:
        return labelled
    quantities = _quantities(parameter)
    if labelled is None and (plain := _as_typed(parameter, text)) != text:
        return parse_choice(parameter, plain)
    if labelled is None:
        labelled = _by_quantity(quantities, text)
    if number is not None and number in parameter.choices:
        if labelled is None and text.isdigit():
            labelled = _nearest_size(parameter, quantities, Decimal(number))
        if labelled is not None and labelled != number:
            raise Ambiguous(
                f"{parameter.label}: {text} may be the choice numbered {text}, or a value. "
                f'Write "{choice_spelling(parameter, number)}" for choice {text}, '
                f'or "{choice_spelling(parameter, labelled)}".'
            )
        return number
    if labelled is not None:
        return labelled
    if number is not None and 0 <= number <= WORD_MAX:
        return number  # validation names the choices
    hint = _hint(parameter, quantities, text)
    raise BadInput(f'{parameter.label} has no choice "{text}".{hint} {choices_text(parameter)}')


def _as_typed(parameter: Parameter, text: str) -> str:
    """Without what a spreadsheet makes of a choice's number, or of Yes and No."""
    answer = {"true": "Yes", "false": "No"}.get(text.lower())
    if answer and _labelled(parameter, answer) is not None:
        return answer
    # Among sizes and rates, the decimals are what marks a value.
    if any(map(_QUANTITY.fullmatch, parameter.choices.values())):
        return text
    return without_zero_decimals(text)


def choices_text(parameter: Parameter) -> str:
    listed = [f"{word} {label}" for word, label in parameter.choices.items()]
    more = ", …" if len(listed) > 14 else ""
    return f"The choices are {', '.join(listed[:14])}{more}."


def choice_spelling(parameter: Parameter, word: int) -> str:
    """A text that can mean only this choice."""
    text = f"{parameter.choices[word]} {parameter.unit}".rstrip()
    is_another = whole_number(text) in parameter.choices.keys() - {word}
    # A manual may call several choices "Reserved".
    is_shared = list(parameter.choices.values()).count(parameter.choices[word]) > 1
    return f"0x{word:X}" if is_another or is_shared else text


def _labelled(parameter: Parameter, text: str) -> int | None:
    """The one choice that has this label: as spelt, or else but for case and separators."""
    for simplify in (str, plain_text, _loosely):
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
    return match_key(_PART_OF_A_NUMBER.sub("/", plain_text(label))).replace(",", ".")


def _quantities(parameter: Parameter) -> dict[int, _Quantity]:
    """Empty unless every label is a quantity, since "2nd Source" only starts like one."""
    quantities = {}
    for word, label in parameter.choices.items():
        if not (match := _QUANTITY.fullmatch(label)):
            return {}
        quantities[word] = _Quantity(Decimal(match[1]), match[2] or parameter.unit)
    return quantities


def _by_quantity(quantities: dict[int, _Quantity], text: str) -> int | None:
    if not (parts := digits_and_unit(text)):
        return None
    given = _Quantity(as_decimal(parts[0]), parts[1])
    found = [word for word, quantity in quantities.items() if _same(given, quantity)]
    return found[0] if len(found) == 1 else None


def _same(given: _Quantity, label: _Quantity) -> bool:
    if (rate := _bit_rate(given)) is not None:
        return rate == _bit_rate(label)
    return given.amount == label.amount and fits_unit(given.unit, label.unit)


def _bit_rate(quantity: _Quantity) -> Decimal | None:
    """In bit/s. The manuals write 500Kbps and 1Mbps."""
    match = _RATE_UNIT.fullmatch(quantity.unit.lower())
    return quantity.amount * _RATE_FACTORS[match[1]] if match else None


def _nearest_size(
    parameter: Parameter, quantities: dict[int, _Quantity], amount: Decimal
) -> int | None:
    """A nameplate may give a size between two choices, such as 4 kW."""
    amounts = [quantity.amount for quantity in quantities.values()]
    if not (parameter.unit and amounts and min(amounts) <= amount <= max(amounts)):
        return None
    return min(quantities, key=lambda word: abs(quantities[word].amount - amount))


def _hint(parameter: Parameter, quantities: dict[int, _Quantity], text: str) -> str:
    if not (quantities and (parts := digits_and_unit(text))):
        return suggestion(text, parameter.choices.values())
    # By its letters, 11.1 would be nearest to 110.
    near = _nearest_size(parameter, quantities, as_decimal(parts[0]))
    if near is None or not fits_unit(parts[1], parameter.unit):
        return ""
    return f' The nearest is "{choice_spelling(parameter, near)}".'
