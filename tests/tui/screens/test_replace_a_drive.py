"""Comparing two stations of one line, stopping during a backup, and a save that was refused."""

import threading
from contextlib import ExitStack
from itertools import pairwise

import pytest

from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve
from tests.support.motors import READY_TO_RUN, is_stopping
from tests.support.user import SIM, WAIT_SECONDS


@pytest.fixture
def line(served):
    """Its servers end when those of `served` do, after the screen."""
    with ExitStack() as servers:
        yield lambda scheme, *drives: servers.enter_context(serve(scheme, *drives))


@pytest.mark.posix
def test_a_second_station_is_compared_and_a_silent_one_does_not_starve_ours(line, tui):
    ours, other = simulate(card="none"), simulate(card="none")
    for drive in (ours, other):
        drive.preset({"DRV-06": 3, "PRT-12": 2, "PRT-13": 1200, "COM-05": 0})
    other.preset({"COM-01": 2, "DRV-03": 50})
    server = line("rtu", ours, other)
    stations, feed = [], server.feed
    server.feed = lambda data, send: (stations.append(data[0]), feed(data, send))[1]
    user = tui(f"{server.link}&timeout=60&listen=0", wait=False).wait_for("link ok")

    # With the link's own timeout, this answer would take longer than a test waits.
    user.press("c").enter("another station").enter("9").wait_for("No drive answers as station 9")
    assert stations.count(9) >= 2 and (9, 9) not in pairwise(stations)
    user.press("escape", "c").paste(f"{server.link.partition('?')[0]}?id=2").press("enter")
    user.wait_for("2 differences", "Acc Time 20.0 s 5.0 s")
    assert not ours.writes and not other.writes


def test_stop_and_esc_get_through_while_a_backup_reads(served, tui, tmp_path, monkeypatch):
    # The test holds a reply back, and on a busy computer for longer than a STOP would wait.
    monkeypatch.setattr("keypad_tui.links.stations.line._HURRIED_TIMEOUT", WAIT_SECONDS)
    drive, link = served("tcp", timeout=30)
    drive.preset(READY_TO_RUN)
    user = tui(link).press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED")
    user.press("f").wait_until(lambda: drive.motion.direction, "the motor to start")
    read, blocks, turns = drive.read, [], threading.Semaphore(0)

    def read_in_turn(address, count, port):
        if 0x1400 <= address < 0x1500:  # the CON group, which only the backup reads
            blocks.append(address)
            assert turns.acquire(timeout=WAIT_SECONDS)
        return read(address, count, port)

    drive.read = read_in_turn
    user.press("b").enter("copy").wait_until(lambda: blocks, "the backup").press("space")
    turns.release()
    user.wait_until(lambda: len(blocks) >= 2, "the backup's next request")
    assert is_stopping(drive)
    user.press("escape").wait_for("Stopping")
    turns.release(100)
    user.wait_gone("Stopping").catch_up()
    assert len(set(blocks)) <= 2 and not list(tmp_path.glob("copy*"))


def test_a_save_that_a_running_drive_refused_is_offered_when_it_stops(tui):
    user = tui(f"{SIM}&running=yes").edit("DRV-03", "5").apply().press("escape").catch_up()
    user.wait_until(lambda: user.app.session.data.ran_with_refused_save)
    assert not user.sees("Save now?") and user.drive.stored["DRV-03"] == 200
    user.drive.set_running(False)
    user.wait_for("Save now?").press("s").confirm().wait_gone("UNFINISHED", "header")
    assert user.drive.stored["DRV-03"] == 50
    assert not user.press("escape").catch_up().sees("Save now?")
