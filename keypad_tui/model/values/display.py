"""Words, ranges and conditions as people read them."""

from keypad_tui.model.profile.conditions import Condition, Test
from keypad_tui.model.profile.parameter import WORD_MAX, Kind, Parameter
from keypad_tui.model.profile.profile import Compound, Profile
from keypad_tui.model.values.state import State

_COMPARISON_WORDS = {
    "=": "is",
    "!=": "is not",
    "<": "is below",
    "<=": "is at most",
    ">": "is above",
    ">=": "is at least",
    "&": "has a bit of",
}


def bare_text(state: State, parameter: Parameter, word: int) -> str:
    """The value without its unit."""
    match parameter.kind:
        case Kind.CHOICE:
            return parameter.choices.get(word, str(word))
        case Kind.HEX | Kind.ADDRESS:
            return f"0x{word:04X}"
        case Kind.BITS:
            return f"{word:0{len(parameter.bits) or 16}b}"
        case Kind.VERSION:
            return f"{word >> 8}.{word & 0xFF:02d}"
        case Kind.NUMBER:
            return f"{state.number(parameter, word):f}"


def value_text(state: State, parameter: Parameter, word: int) -> str:
    if parameter.choices and word not in parameter.choices:
        return f"{word} (unlisted)"
    return f"{bare_text(state, parameter, word)} {state.scale(parameter)[1]}".rstrip()


def full_text(state: State, parameter: Parameter, word: int) -> str:
    """The value, with the name of the word that an address points to."""
    text = value_text(state, parameter, word)
    if parameter.kind is Kind.ADDRESS:
        return f"{text} {address_name(state.profile, word)}".rstrip()
    return text


def address_name(profile: Profile, address: int) -> str:
    if address == 0:
        return "unused"
    target = profile.by_address.get(address)
    if target is None:
        return ""
    return target.name if target.code.startswith("0h") else target.label


def json_value(state: State, parameter: Parameter, word: int) -> int | float | str:
    if parameter.kind is Kind.NUMBER:
        number = state.number(parameter, word)
        # A word has five digits at most, so the float prints exactly the decimal.
        return float(number) if state.scale(parameter)[0] else int(number)
    if parameter.kind is Kind.BITS or (parameter.choices and word not in parameter.choices):
        return word
    return value_text(state, parameter, word)


def compound_text(state: State, compound: Compound) -> str | None:
    words = [state.word(code) for code in compound.codes]
    return None if None in words else ".".join(map(str, words))


def range_text(state: State, parameter: Parameter, between: str = " to ") -> str:
    low, high = (limit.steps & WORD_MAX for limit in state.limits(parameter))
    if parameter.choices:
        return f"{low}{between}{high}"
    span = f"{bare_text(state, parameter, low)}{between}{value_text(state, parameter, high)}"
    return f"0, or {span}" if parameter.zero_allowed and low else span


def condition_text(profile: Profile, condition: Condition) -> str:
    return ", and ".join(
        " or ".join(_test_text(profile, test) for test in line) for line in condition.lines
    )


def _test_text(profile: Profile, test: Test) -> str:
    parameter = profile.parameter(test.codes[0])
    subject = parameter.label if len(test.codes) == 1 else f"one of {test.span}"
    values = " or ".join(value_text(State(profile, {}), parameter, word) for word in test.words)
    return f"{subject} {_COMPARISON_WORDS[test.comparison]} {values}"
