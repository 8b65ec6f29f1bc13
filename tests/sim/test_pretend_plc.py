import time
from types import SimpleNamespace

import pytest

from keypad_tui.drives.trips import active_trips
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim import motor, plc
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.ls import running
from keypad_tui.sim.ls.canopen import CanopenCard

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


@pytest.fixture
def wait(monkeypatch):
    """Stops the simulator's clock, and gives a function that moves it on."""
    now = [time.monotonic() + 1]
    # Not time.monotonic itself: pyserial keeps the one that it finds when it is first imported.
    for module in (motor, plc, running):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: now[0]))

    def wait(seconds):
        now[0] += seconds

    return wait


def seen(drive, port=Port.SERIAL):
    """The output frequency, and whether Lost Command is a trip and a warning."""
    hertz, trips, warnings = (drive.read(at, 1, port)[0] for at in (0x000A, 0x0332, 0x0334))
    return hertz / 100, trips == 0x0004, warnings == 0x0008


def left_by_its_plc(wait, card, words):
    drive = simulate(card=card, plc="forward")
    drive.preset({"PRT-13": 20} | words)
    seen(drive, Port.CARD)
    wait(100)
    assert seen(drive) == (30, False, False)
    drive.plc.switch("off")
    return drive


@pytest.mark.parametrize("port", Port)
@pytest.mark.parametrize(("card", "seconds"), [("rapienet", 3), ("profibus", 2.5)])
def test_the_command_is_lost_after_the_cards_own_wait_and_prt_13(wait, card, seconds, port):
    drive = left_by_its_plc(wait, card, {"PRT-12": 1})
    wait(seconds - 0.1)
    assert seen(drive, port) == (30, False, False)
    wait(0.2)
    assert seen(drive, port) == (0, True, False)


def test_a_canopen_drive_with_no_guarding_runs_on(wait):
    drive = left_by_its_plc(wait, "canopen", {"PRT-12": 1})
    wait(1000)
    assert seen(drive) == (30, False, False)


def test_a_modbus_tcp_client_is_lost_after_5_seconds_and_prt_13(wait):
    drive = simulate()
    drive.preset({"DRV-06": 4, "DRV-01": 3000, "PRT-12": 1, "PRT-13": 20})
    drive.write(0x0006, 0x0002, Port.CARD)
    drive.reach_speed()
    wait(6.9)
    assert seen(drive) == (30, False, False)
    wait(0.2)
    assert seen(drive) == (0, True, False)


def test_dec_slows_the_motor_in_the_trip_deceleration_time(wait):
    drive = left_by_its_plc(wait, "rapienet", {"PRT-12": 2, "PRT-07": 60})
    wait(3 + 1)
    assert seen(drive) == (20, True, False)
    wait(2.1)
    assert seen(drive) == (0, True, False)


@pytest.mark.parametrize(("action", "hertz"), [(3, 30), (4, 30), (5, 12)])
def test_the_other_actions_warn_until_the_plc_is_back(wait, action, hertz):
    drive = left_by_its_plc(wait, "rapienet", {"PRT-12": action, "PRT-14": 1200})
    wait(60)
    assert seen(drive, Port.CARD) == (hertz, False, True)
    drive.plc.switch("forward")
    wait(60)
    assert seen(drive) == (30, False, False)


@pytest.mark.parametrize("model", ["f7", "g7", "g5"])
def test_a_yaskawa_drive_trips_when_its_plc_is_gone(wait, model):
    drive = simulate(model, plc="forward")
    drive.plc.switch("off")
    assert drive.running
    wait(0.6)
    drive.advance()
    trips = active_trips(drive.profile, drive.ram)
    assert (drive.running, [trip.name.split()[0] for trip in trips]) == (False, ["BUS"])


def test_no_word_reaches_a_canopen_node_that_is_not_operational():
    drive = simulate(card="canopen", plc="stop")
    card = CanopenCard(drive)
    card.run_nmt_command(0x80, 0)
    assert target_after(drive, "forward") == 0
    card.run_nmt_command(0x01, 0)
    assert target_after(drive, "forward") == 30


def test_it_needs_a_card_and_a_known_order():
    with pytest.raises(BadInput, match="needs a fieldbus card"):
        simulate(card="none", plc="forward")
    with pytest.raises(BadInput, match="Give off, stop, forward"):
        simulate().plc.switch("jog")
