"""However the program ends, its motor gets a stop, and staged edits are not lost."""

import os
import signal
from pathlib import Path

import pytest

from tests.support.motors import READY_TO_RUN, is_stopping

pytest.importorskip("termios")

from tests.support.terminal import DOWN, ENTER

ENDINGS = {
    "quit": lambda terminal: terminal.send("q").wait_for("Quit?").send("y"),
    "ctrl+c": lambda terminal: terminal.send("\x03").wait_for("Quit?").send("y"),
    "sigterm": lambda terminal: terminal.process.send_signal(signal.SIGTERM),
    "hang-up": lambda terminal: terminal.hang_up(),
}


@pytest.fixture
def armed(terminal, served):
    def start(**options):
        drive, link = served("tcp", timeout=10, **options)
        drive.preset(READY_TO_RUN)
        screen = terminal("open", link).wait_for("link ok")
        screen.send("k").wait_for("Arm the run keys?").send("y").wait_for("ARMED")
        return drive, screen

    return start


@pytest.fixture
def started(armed):
    drive, screen = armed()
    screen.send("f").wait_for("RUNNING")
    assert drive.motion.direction == 1
    return drive, screen


def freeze(screen):
    """Keys that make it paint, until it has had to wait for the terminal."""
    screen.stop_reading()
    for _ in range(60):
        screen.send(DOWN).read_for(0.02)


@pytest.mark.parametrize("ending", ["quit", "sigterm", "hang-up"])
def test_a_motor_started_here_is_stopped(started, ending):
    drive, screen = started
    ENDINGS[ending](screen)
    code = screen.wait_exit()
    assert is_stopping(drive)
    assert code == {"sigterm": 143, "hang-up": 129}.get(ending, 0)
    assert b"Traceback" not in screen.output
    assert not list(Path(os.environ["KEYPAD_HOME"]).rglob("last-crash.txt"))
    if ending != "hang-up":
        assert b"acknowledged STOP" in screen.output
        assert screen.settings == screen.first_settings


@pytest.mark.parametrize("ending", ["sigterm", "hang-up"])
def test_it_is_stopped_though_the_terminal_has_stopped_reading(started, ending):
    drive, screen = started
    freeze(screen)
    ENDINGS[ending](screen)
    screen.wait_exit()
    assert is_stopping(drive)


def test_after_a_kill_the_drive_stops_on_the_lost_command(terminal, served):
    drive, link = served("rtu+tcp", timeout=10)
    drive.preset({"DRV-01": 3000, "PRT-13": 1200})
    screen = terminal("open", link).wait_for("link ok")
    screen.send("k").wait_for("Arm the run keys?").send("y").wait_for("ARMED")
    screen.send("f").wait_for("RUNNING").process.kill()
    screen.wait_exit()
    assert drive.motion.direction == 1
    drive.preset({"PRT-13": 1})

    def has_tripped():
        with drive.lock:
            drive.advance()
        return drive.motion.tripped and not drive.motion.direction

    screen.wait_until(has_tripped, "the trip")


def test_it_is_stopped_when_the_terminal_freezes_and_no_signal_comes(started):
    drive, screen = started
    freeze(screen)
    screen.wait_until(lambda: screen.send(DOWN) and is_stopping(drive), "a stop")
    assert screen.process.poll() is None


@pytest.mark.parametrize("ending", ["ctrl+c", "sigterm", "hang-up"])
def test_a_motor_that_somebody_else_started_is_left_running(armed, ending):
    drive, screen = armed(running="yes")
    screen.wait_for("RUNNING")
    ENDINGS[ending](screen)
    screen.wait_exit()
    assert drive.motion.direction == 1
    assert not drive.writes


def test_staged_edits_survive_a_hang_up_and_are_offered_at_the_next_start(terminal, served):
    drive, link = served("tcp", timeout=10)
    screen = terminal("open", link).wait_for("link ok")
    screen.send("/DRV-03", ENTER).wait_for("Acc Time 20.0 s")
    screen.send(ENTER, "7.5", ENTER).wait_for("1 staged").hang_up()
    screen.wait_exit()
    assert not drive.writes

    screen = terminal().wait_for("has staged edits")
    screen.send(ENTER).wait_for("Edits from last time", "DRV-03 = 7.5")
    screen.send("y", "a").wait_for("Write 1 value").send("y").wait_for("Done")
    assert drive.stored["DRV-03"] == 75


def test_space_sends_one_stop_and_overrules_a_run_key_typed_just_before_it(started):
    drive, screen = started
    before = len(drive.writes)
    screen.send(" ").wait_for("acknowledged STOP")
    # A review is made on the worker, so its plan comes after any command that the keys gave.
    screen.send("a").wait_for("Nothing to change")
    assert len(drive.writes) == before + 1
    assert is_stopping(drive)
    for keys in ("f ", "r ", "ff  "):
        screen.send("q").wait_until(lambda: not screen.sees("Nothing to change"))
        screen.send(keys, "a").wait_for("Nothing to change")
        assert is_stopping(drive), keys
