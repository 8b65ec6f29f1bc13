"""What MON answers, from only the words that it asks for."""

import pytest

from keypad_tui.jobs.target.connection import open_target
from keypad_tui.panel.dashboard import dashboard_codes, read_dashboard
from keypad_tui.panel.target_data import TargetData


def polled(link, words):
    with open_target(link) as target:
        target.simulation.drive.preset(words)
        data = TargetData(target)
        for _ in range(3):  # each round may show that another word is needed
            live, settings = dashboard_codes(data)
            reading = target.read([*live, *settings])
            data.take_poll(reading, target.drive.status(), target.drive.trips())
    return data


@pytest.mark.parametrize(
    ("link", "words", "wanted", "texts"),
    [
        (
            "is7",
            {"DRV-07": 3},
            "0.00 Hz",
            ["!terminals  P1 forward is OFF", "!I1  0.0 mA, no signal", "none"],
        ),
        (
            "is7?terminals=P1:on,P3:on,I1:12",
            {"DRV-07": 3},
            "30.00 Hz",
            ["terminals  P1 forward is ON", "I1  12.0 mA", "!BX (P3 is ON)"],
        ),
        (
            "is7?terminals=P6:on",
            {"DRV-06": 4},
            "20.00 Hz",
            ["!network  waits for a run command", "preset 2  chosen by P6", "none"],
        ),
        (
            "is7?card=none",
            {"DRV-06": 4, "APP-01": 2, "APP-21": 1},
            "",
            ["!network  no card is fitted", "!PID  I1 0.0 mA, no signal", "none"],
        ),
        (
            "is7?running=yes",
            {},
            "30.00 Hz",
            ["terminals  P1 forward is ON", "keypad  30.00 Hz", "none"],
        ),
        (
            "f7?terminals=A1:50",
            {},
            "30.00 Hz",
            ["!terminals  S1 forward is OFF", "A1  50.0 %", "none"],
        ),
    ],
)
def test_it_says_who_commands_the_drive_and_what_stops_it(link, words, wanted, texts):
    board = read_dashboard(polled(f"sim://{link}", words))
    assert [f"!{fact.text}" if fact.blocks else fact.text for fact in board.facts] == texts
    assert board.set_frequency == wanted


def test_only_the_analog_input_in_use_is_polled():
    live = dashboard_codes(polled("sim://is7", {"DRV-07": 3})).live
    assert set(live) == {"0h0310", "0h0311", "0h0315", "0h0320", "IN-20"}
