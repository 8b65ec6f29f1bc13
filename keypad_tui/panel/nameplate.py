"""What a drive needs to know of a motor, worked out from its nameplate."""

from decimal import Decimal
from typing import NamedTuple

from keypad_tui.drives.terminals.states import number_of
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.values.edits import Edit
from keypad_tui.model.values.numerals import as_decimal, as_thousands, digits_and_unit, fits_unit
from keypad_tui.model.values.state import State

# More than this fraction of the synchronous speed means that 50 Hz and 60 Hz were mixed up.
_MOST_SLIP = Decimal("0.17")
_SPEED_UNITS = ("", "rpm", "r/min", "/min")


class SpeedCodes(NamedTuple):
    frequency: str
    poles: str
    slip: str  # in rpm


def rated_speed(state: State, codes: SpeedCodes) -> str:
    """Empty where the drive's words do not give it."""
    hertz, poles, slip = (number_of(state, code) for code in codes)
    if not (hertz and poles) or slip is None:
        return ""
    return f"{120 * hertz / poles - slip:.0f} rpm ({poles} poles, slip {slip} rpm)"


def poles_and_slip(state: State, codes: SpeedCodes, speed: str) -> list[Edit]:
    """An induction motor turns a little slower than its field."""
    rpm, hertz = _parse_speed(speed), number_of(state, codes.frequency)
    if not hertz:
        raise BadInput(
            "Give the motor's frequency first, because the poles depend on frequency and speed."
        )
    poles = int(60 * hertz // rpm) * 2
    if not poles or (field := 120 * hertz / poles) * (1 - _MOST_SLIP) > rpm:
        raise BadInput(
            f"{rpm} rpm does not fit a {hertz.normalize():f} Hz motor. Check the frequency and "
            f"the speed on the nameplate. For a special motor, set {codes.poles} and {codes.slip} "
            "in PAR mode."
        )
    return [Edit(codes.poles, str(poles)), Edit(codes.slip, str(round(field - rpm)))]


def _parse_speed(text: str) -> Decimal:
    digits, unit = digits_and_unit(text.partition("(")[0].strip()) or ("0", "")
    rpm = Decimal(as_thousands(digits) or as_decimal(digits))
    if rpm < 1 or unit.lower() not in _SPEED_UNITS:
        raise BadInput(f'"{text}" is not a speed. Give the rpm on the nameplate, such as 1450.')
    return rpm


def nearest_size(parameter: Parameter, text: str) -> str:
    """For a list of sizes. A number is always a size here, and 4 kW may lie between two."""
    parts = digits_and_unit(text)
    if not (parts and fits_unit(parts[1], parameter.unit)):
        return text
    size, sizes = as_decimal(parts[0]), list(map(Decimal, parameter.choices.values()))
    if min(sizes) <= size <= max(sizes):
        size = min(sizes, key=lambda each: abs(each - size))
    return f"{size} {parameter.unit}"
