"""The simulator's inputs run its motor and set its speed."""

import pytest

from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import simulate


def switched(drive, *changes):
    """The frequency that the motor heads for, after each change in turn."""
    for change in changes:
        drive.set_terminal(*change.split())
    return getattr(drive, "motion", drive).motor.target


@pytest.mark.parametrize(
    ("words", "changes", "hertz"),
    [
        ({"DRV-07": 3}, ["I1 12", "P1 on"], 30),
        ({"DRV-07": 3}, ["I1 20", "P2 on"], -60),
        ({"DRV-07": 2, "IN-01": 5000}, ["P1 on", "V1 2"], 10),
        ({}, ["P1 on", "P1 off"], 0),
        ({}, ["P1 on", "P2 on"], 0),
        ({"DRV-06": 2}, ["P1 on", "P2 on"], -25),
        ({"DRV-06": 2}, ["P2 on"], 0),
        ({"DRV-06": 4}, ["P1 on"], 0),
        ({"ADV-09": 2}, ["P2 on"], 0),
        ({"BAS-52": 3300}, ["P1 on", "P5 on", "P6 on"], 33),
        ({"DRV-11": 700}, ["P1 on", "P5 on", "P8 on"], 7),
        ({"IN-72": 13}, ["P1 on"], 0),
        ({"IN-72": 14}, ["P8 on", "P1 on", "P1 off"], 25),
        ({"IN-72": 14}, ["P8 on", "P1 on", "P1 off", "P8 off"], 0),
        ({"IN-72": 15, "DRV-06": 4, "BAS-04": 1}, ["P1 on", "P8 on"], 25),
        ({"IN-87": 1}, ["P1 off"], 25),
        ({}, ["P1 on", "P3 on"], 0),
        ({}, ["P1 on", "P3 on", "P3 off"], 25),
        ({}, ["P1 on", "P4 on", "P4 off", "P1 off", "P1 on"], 0),
        ({"IN-72": 3}, ["P1 on", "P4 on", "P4 off", "P8 on"], 0),
        ({"IN-72": 3}, ["P4 on", "P4 off", "P8 on", "P1 on"], 25),
    ],
)
def test_an_is7_follows_its_inputs(words, changes, hertz):
    drive = simulate("is7")
    drive.preset({"DRV-01": 2500, **words})
    assert switched(drive, *changes) == hertz


def test_bx_shows_in_the_input_trip_and_relay_words():
    drive = simulate("is7", terminals="P3:on")
    words = [drive.read(address, 1, Port.CARD)[0] for address in (0x0320, 0x0010, 0x0332, 0x0321)]
    assert words == [0b100, 0b100, 0x0001, 0b001]


def test_a_yaskawa_drive_follows_its_inputs():
    drive = simulate("f7")
    assert switched(drive, "A1 25", "S1 on") == 15
    assert switched(drive, "S1 off", "S2 on") == -15
    assert switched(drive, "S2 off") == 0
