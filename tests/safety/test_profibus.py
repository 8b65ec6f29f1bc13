"""What a command sends as a PROFIBUS master, judged by the telegrams on the wire."""

import time

import pytest

from keypad_tui.sim.drive import simulate
from tests.links.profibus.bench import SET_PRM, SLAVE_DIAG, wait_until
from tests.links.profibus.test_master import PLC_REQUEST, chatter


def control_words(wire, first_byte):
    return {data[first_byte : first_byte + 2].hex() for data in wire.tap.data(None)}


def test_a_scan_becomes_master_of_nothing(keypad, bench):
    wire = bench("is7", simulate("f7"))
    assert len(keypad("scan", wire.link, "--ids", "1-4", "--json").json) == 2
    assert {frame.to_sap for frame in wire.tap.frames} == {None, SLAVE_DIAG}
    assert not wire.tap.data(None)


def test_a_master_that_appears_during_the_question_stops_the_plan(keypad, bench, at_the_question):
    wire = bench()

    def has_fallen_silent():
        before = wire.tap.sent
        time.sleep(0.5)
        return wire.tap.sent == before

    def let_the_plc_talk():
        with chatter(wire.server.terminal, PLC_REQUEST):
            wait_until(has_fallen_silent)

    at_the_question(lambda: None, let_the_plc_talk)
    run = keypad("set", wire.link, "DRV-03=5")
    assert (run.code, "Another master" in run.stderr, list(wire.drive.writes)) == (3, True, [])
    assert len(set(wire.tap.data(SET_PRM))) == 1


def test_a_card_that_ignores_the_code_in_a_request_gets_no_write(keypad, bench):
    wire = bench()
    read = wire.slave.parameters.read
    wire.slave.parameters.read = lambda number, _: read(number, 0)
    assert keypad("set", wire.link, "DRV-03=5", "--yes").code == 3
    assert not wire.drive.writes


@pytest.mark.parametrize(
    ("model", "trip", "first_byte", "words"),
    [("is7", "Over Load", 8, {"0000", "0400", "0480"}), ("f7", "OC", 0, {"0000", "0200"})],
)
def test_a_reset_sends_no_run_bit(keypad, bench, model, trip, first_byte, words):
    wire = bench(model, trip=trip)
    assert keypad("reset", wire.link, "--yes").code == 0
    assert control_words(wire, first_byte) == words
    assert not wire.drive.running


def test_an_si_p1_with_the_other_byte_order_gets_no_reset(keypad, bench):
    """There the reset bit would be the command to run in reverse."""
    wire = bench("f7", trip="OC")
    exchange = wire.slave.exchange

    def swapped(outputs):
        inputs = exchange(outputs)
        return inputs[1::-1] + inputs[2:]

    wire.slave.exchange = swapped
    assert keypad("reset", wire.link, "--yes").code == 4
    assert control_words(wire, 0) == {"0000"}
