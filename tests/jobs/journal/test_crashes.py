"""A real keypad process, stopped at each write that reaches a simulated drive."""

import os
import re
import select
import shlex
import signal
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

import pytest

from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve
from tests.support.cli import KEYPAD

EDITS = ("DRV-03=5", "DRV-04=6", "ip=127.0.1.9")
NEW = {"DRV-03": 50, "DRV-04": 60, "COM-12": 1, "COM-13": 9}
# Four values, the save's 0 and 1, and COM-94.
WRITES = range(1, 8)
WAIT_SECONDS = 60


def settings(drive):
    card = drive.card_codes()
    return (
        {code: drive.ram[code] for code in drive.stored},
        dict(drive.stored),
        {code: drive.active[code] for code in card},
    )


def finished(before):
    return tuple({code: NEW.get(code, word) for code, word in each.items()} for each in before)


@contextmanager
def held_at_write(drive, nth, *arguments, acts=True):
    """Yields the process while the drive holds back its answer to the nth write."""
    reached, release, write = threading.Event(), threading.Event(), drive.write
    count = iter(range(1, 1000))

    def holding(*request):
        if next(count) != nth:
            write(*request)
            return
        if acts:
            write(*request)
        reached.set()
        release.wait(WAIT_SECONDS)

    drive.write = holding
    command = [*KEYPAD, *arguments, "--yes"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            assert reached.wait(WAIT_SECONDS)
            process.release = release.set
            yield process
        finally:
            process.kill()
            process.wait()
            release.set()
            del drive.write


def await_move(link):
    port = int(re.search(r":(\d+)", link)[1])
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection(("127.0.1.9", port), WAIT_SECONDS):
            return
        time.sleep(0.01)
    pytest.fail("the simulated card did not move")


def kill_at_write(drive, nth, *arguments, acts=True):
    with held_at_write(drive, nth, *arguments, acts=acts):
        pass


@pytest.fixture
def card(served):
    return served("tcp", timeout=1, restart="0")


@pytest.fixture
def serial(served):
    return served("rtu+tcp", timeout=10)


@pytest.mark.parametrize(("nth", "acts"), [*((n, True) for n in WRITES), (1, False), (7, False)])
def test_undo_restores_the_drive_after_a_kill_at_any_write(keypad, card, nth, acts):
    drive, link = card
    before = settings(drive)
    kill_at_write(drive, nth, "set", link, *EDITS, acts=acts)
    if drive.updates:
        await_move(link)
        assert "Try tcp://127.0.1.9" in keypad("info", link).stderr
    run = keypad("undo", link, "--yes")
    assert run.code == 0, run.text
    assert "was left unfinished" in run.stderr
    assert settings(drive) == before
    assert keypad("get", link, "DRV-03").stderr == ""


@pytest.mark.parametrize(
    ("nth", "pending"),
    [(3, ["Save is", "Update is"]), (4, ["Save is", "Update is"]), (6, ["Save may", "Update is"])],
)
def test_the_same_command_finishes_what_a_kill_left(keypad, card, nth, pending):
    drive, link = card
    before = settings(drive)
    kill_at_write(drive, nth, "set", link, *EDITS)
    for _ in range(2):
        notice = keypad("get", link, "DRV-03").stderr
        assert re.findall("(?:Save|Update) (?:is|may)", notice) == pending
    run = keypad("set", link, *EDITS, "--yes", "--json")
    assert run.code == 0, run.text
    assert "cannot follow" not in run.stderr
    assert settings(drive) == finished(before)
    assert run.json["link"].startswith("tcp://127.0.1.9:")
    assert keypad("get", run.json["link"], "DRV-03").stderr == ""


def test_the_command_in_the_notice_finishes_the_apply(keypad, serial):
    drive, link = serial
    before = settings(drive)
    kill_at_write(drive, 1, "set", link, *EDITS[:2])
    notice = keypad("info", link).stderr
    assert "holds its DRV-03. The drive does not hold its DRV-04. Save is pending." in notice
    command = shlex.split(re.search("keypad (finish .*)", notice)[1])
    assert keypad(*command, "--yes").code == 0
    assert drive.stored == before[1] | {"DRV-03": 50, "DRV-04": 60}


def test_another_change_does_not_hand_the_card_half_an_address(keypad, card):
    drive, link = card
    kill_at_write(drive, 3, "set", link, *EDITS)
    run = keypad("set", link, "DRV-03=7", "--yes")
    assert run.code == 0
    assert re.search("Save also stores .* left waiting: DRV-04, COM-12", run.stderr)
    assert drive.updates == 0
    notice = keypad("info", link).stderr
    assert "Comm Update is pending" in notice
    assert "Save" not in notice


def test_an_undo_that_is_killed_is_finished_by_the_next(keypad, serial):
    drive, link = serial
    assert keypad("set", link, "DRV-11=3", "--yes").code == 0
    before = settings(drive)
    assert keypad("set", link, "DRV-03=5", "--yes").code == 0
    kill_at_write(drive, 1, "undo", link)
    assert keypad("undo", link, "--yes").code == 0
    assert settings(drive) == before


def test_values_lost_to_a_power_cycle_are_told_once(keypad, serial):
    drive, link = serial
    kill_at_write(drive, 1, "set", link, "DRV-03=5")
    drive.power_cycle()
    assert "does not hold its DRV-03" in keypad("info", link).stderr
    assert keypad("info", link).stderr == ""


def test_a_running_apply_is_neither_unfinished_nor_undone(keypad, serial):
    drive, link = serial
    with held_at_write(drive, 1, "set", link, "DRV-03=5"):
        assert [entry["status"] for entry in keypad("log", "--json").json] == ["running"]
        assert keypad("info", link).stderr == ""
        assert "still running" in keypad("undo", link, "--yes").stderr
    assert [entry["status"] for entry in keypad("log", "--json").json] == ["interrupted"]
    assert "unfinished" in keypad("info", link).stderr


@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP"])
@pytest.mark.posix
def test_a_signal_stops_between_writes_and_reports(keypad, serial, name):
    drive, link = serial
    with held_at_write(drive, 1, "set", link, *EDITS[:2]) as process:
        process.send_signal(getattr(signal, name))
        process.release()
        report = process.communicate(timeout=WAIT_SECONDS)[0].decode()
    assert process.returncode == 4
    assert re.search(r"done +DRV-03.*\n +not sent +DRV-04", report)
    assert [word for _, word in drive.writes] == [50]
    assert "Save is pending" in keypad("info", link).stderr


def test_a_value_that_changes_during_review_shows_the_plan_again(serial):
    drive, link = serial
    ours, theirs = os.openpty()

    def until(text):
        seen = ""
        while text not in seen:
            assert select.select([ours], [], [], WAIT_SECONDS)[0], seen
            seen += os.read(ours, 4096).decode(errors="replace")
        return seen

    command = [*KEYPAD, "set", link, "DRV-03=5"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        try:
            assert "20.0 s" in until("[y/N]")
            drive.preset({"DRV-03": 330})
            os.write(ours, b"y\n")
            again = until("[y/N]")
            assert "DRV-03 changed on the drive" in again
            assert "33.0 s" in again
            assert not drive.writes
            os.write(ours, b"y\n")
            until("Done")
            assert process.wait(WAIT_SECONDS) == 0
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
    assert drive.stored["DRV-03"] == 50


@pytest.mark.posix
def test_after_ctrl_c_no_further_drive_of_a_plant_starts(tmp_path):
    first, second = simulate(card="none"), simulate(card="none")
    second.preset({"COM-01": 2})
    (plant := tmp_path / "plant").mkdir()
    with serve("rtu", first, second) as server:
        for station in (1, 2):
            link = server.link.replace("id=1", f"id={station}&timeout=20")
            head = f'format = 1\n[drive]\nmodel = "is7"\nlink = "{link}"\n'
            (plant / f"{station}.toml").write_text(f"{head}[parameters]\nDRV-03 = 5\n")
        with held_at_write(first, 1, "apply", plant) as process:
            process.send_signal(signal.SIGINT)
            process.release()
            process.communicate(timeout=WAIT_SECONDS)
    assert (process.returncode, list(second.writes)) == (4, [])
