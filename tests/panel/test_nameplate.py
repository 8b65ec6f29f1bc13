"""Poles, slip and size from a nameplate."""

import pytest

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.state import State
from keypad_tui.panel.nameplate import SpeedCodes, nearest_size, poles_and_slip

CODES = SpeedCodes("DRV-18", "BAS-11", "BAS-12")


def worked_out(hertz, speed):
    state = State(load_profile("is7"), {"DRV-18": hertz * 100})
    return [int(edit.value) for edit in poles_and_slip(state, CODES, speed)]


@pytest.mark.parametrize(
    ("hertz", "speed", "expected"),
    [
        (50, "2930", [2, 70]),
        (50, "1.450 rpm", [4, 50]),
        (50, "1500", [4, 0]),
        (50, "870", [6, 130]),
        (60, "1750", [4, 50]),
        (60, "875 r/min", [8, 25]),
        (87, "2560", [4, 50]),
    ],
)
def test_poles_and_slip_follow_from_frequency_and_speed(hertz, speed, expected):
    assert worked_out(hertz, speed) == expected


@pytest.mark.parametrize("speed", ["1750", "3500", "0", "-1450", "fast", "50 Hz", ""])
def test_a_speed_that_no_50_hz_motor_has_is_refused(speed):
    with pytest.raises(BadInput, match="nameplate"):
        worked_out(50, speed)


def test_a_number_is_a_size_and_never_the_number_of_a_choice():
    power = load_profile("is7").parameters["DRV-14"]
    sizes = [nearest_size(power, text) for text in ("11", "4", "7,5 kW", "900")]
    assert sizes == ["11 kW", "3.7 kW", "7.5 kW", "900 kW"]
