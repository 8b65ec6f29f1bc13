import time

import pytest

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import simulate

LAYOUTS = [
    ("rapienet", {"COM-24": 1}),
    ("rapienet", {"COM-24": 3}),
    ("rapienet", {"COM-24": 5, "COM-51": 0x0382, "COM-52": 0x0381}),
    ("canopen", {"COM-11": 0}),
    ("canopen", {"COM-11": 1}),
    ("profibus", {"COM-11": 0}),
    ("profibus", {"COM-11": 1, "COM-14": 0}),
    ("profibus", {"COM-11": 1, "COM-14": 1}),
    ("profibus", {"COM-11": 2}),
]


def target_after(drive, order):
    drive.plc.switch(order)
    drive.read(0x000A, 1, Port.SERIAL)
    return drive.motion.motor.target


@pytest.mark.parametrize(("card", "layout"), LAYOUTS)
def test_its_words_run_the_motor_only_from_field_bus(card, layout):
    drive = simulate(card=card)
    drive.preset(layout | {"DRV-01": 1000})
    assert target_after(drive, "forward") == 0
    drive.preset({"DRV-06": 4, "DRV-07": 8})
    orders = ("forward", "reverse", "stop", "forward")
    assert [target_after(drive, order) for order in orders] == [30, -30, 0, 30]
    drive.trip("Over Load")
    assert [target_after(drive, order) for order in ("forward", "reset", "forward")] == [0, 0, 30]


def test_disable_operation_does_not_stop_a_canopen_drive():
    drive = simulate(card="canopen", plc="forward")
    assert target_after(drive, "off") == 30
    drive.process_data.take("cia_control", 0x0007)
    assert drive.running
    drive.process_data.take("cia_control", 0x0006)
    assert not drive.running


def test_the_command_is_lost_only_once_it_falls_silent(monkeypatch):
    drive = simulate(plc="forward")
    drive.preset({"PRT-12": 1})
    drive.read(0x000A, 1, Port.CARD)
    clock = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: clock() + 100)
    assert target_after(drive, "off") == 30
    monkeypatch.setattr(time, "monotonic", lambda: clock() + 200)
    assert drive.read(0x0332, 1, Port.SERIAL) == [0x0004]


def test_it_needs_a_card_and_a_known_order():
    with pytest.raises(BadInput, match="needs a fieldbus card"):
        simulate(card="none", plc="forward")
    with pytest.raises(BadInput, match="Give off, stop, forward"):
        simulate().plc.switch("jog")
