"""A command that is ended from outside still releases its slave."""

import signal
from contextlib import closing

import pytest

pytest.importorskip("termios")

from keypad_tui.cli.signals import orderly_end, stop_request
from tests.links.profibus.bench import SET_PRM, wait_until
from tests.support.terminal import Terminal


@pytest.mark.parametrize("ending", ["SIGTERM", "hang-up"])
def test_the_slave_is_released_when_a_command_ends_at_its_question(bench, ending):
    wire = bench()
    with closing(Terminal("set", wire.link, "DRV-03=5")) as terminal:
        terminal.wait_for("Connect?").send("y\n").wait_for("Apply this plan?")
        if ending == "hang-up":
            terminal.hang_up()
        else:
            terminal.process.terminate()
        assert terminal.wait_exit() == 1
    wait_until(lambda: wire.slave.owner is None)
    assert (wire.tap.frames[-1].to_sap, wire.tap.frames[-1].data[0]) == (SET_PRM, 0x40)
    assert not wire.drive.writes


def test_under_nohup_a_hang_up_stops_nothing():
    earlier = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with orderly_end(), stop_request() as stop:
            signal.raise_signal(signal.SIGHUP)
            assert not stop.is_set()
            signal.raise_signal(signal.SIGTERM)
            assert stop.is_set()
    finally:
        signal.signal(signal.SIGHUP, earlier)
