"""What the screen sets for a test run, and how it takes that back."""

import pytest

from keypad_tui.tui.terminal import key_gate
from tests.support.motors import READY_TO_RUN, arm, is_stopping, run_commands
from tests.support.user import SIM


@pytest.fixture(autouse=True)
def quick_answers(monkeypatch):
    monkeypatch.setattr(key_gate, "REPEAT_SECONDS", 0)


def test_its_settings_are_listed_not_saved_and_put_back_at_a_standstill(tui):
    user = tui(SIM)
    drive = user.drive
    drive.preset({"DRV-04": 30, "PRT-13": 1200})
    before, write_word, running_at = dict(drive.stored), drive.write_word, {}

    def write(address, word, port):
        running_at[address] = drive.running
        write_word(address, word, port)

    drive.write_word = write
    user.press("k").wait_for("DRV-06", "PRT-12", "does not save", "does not work during the test")
    assert not drive.writes
    user.press("y").wait_for("ARMED", "NOT SAVED", pane="header")
    assert (drive.ram["DRV-06"], drive.ram["PRT-12"]) == (4, 2)
    user.enter("10").press("f").wait_for("RUNNING")
    assert drive.ram["DRV-01"] == 1000
    user.press("+", "+").wait_for("is 12.00 Hz. It was read back")
    user.press("o", "-").wait_until(lambda: drive.ram["DRV-01"] == 1100).press("escape")
    user.press("k").wait_for("Put the settings back?").press("y").wait_for("Put back, and read")
    assert {code: drive.ram[code] for code in before} == before == drive.stored
    assert drive.saves == 0
    assert not any(running_at[address] for address in (0x1101, 0x1106, 0x1B0C))


def test_six_keys_lead_to_30_hz_and_a_trip_then_shows_its_cause(tui):
    user = tui(SIM)
    user.drive.preset({"PRT-13": 1200})
    arm(user).press("3", "0", "enter").wait_for("The set frequency is 30.00 Hz")
    user.press("f").wait_until(lambda: user.drive.running)
    assert (user.drive.ram["DRV-01"], user.drive.saves) == (3000, 0)
    user.drive.trip("Over Load")
    user.wait_for("Likely cause")


def test_putting_back_warns_of_a_closed_run_input(tui):
    user = tui(SIM)
    user.drive.preset({"PRT-13": 1200})
    arm(user).drive.set_terminal("P1", "on")
    user.press("k").wait_for("Put the settings back?", "DANGER", "can start at once")
    assert not user.press("enter", "escape").catch_up().drive.running


def test_a_speed_that_the_drive_does_not_hold_starts_nothing(tui):
    user = tui(f"{SIM}&timeout=0.05")
    drive, write_word = user.drive, user.drive.write_word
    drive.preset(READY_TO_RUN)
    arm(user)
    drive.write_word = lambda address, *rest: address == 0x1101 or write_word(address, *rest)
    with drive.lock:  # so that the run key comes before the failure
        user.press("5", "enter", "f")
    user.wait_for("DRV-01", "unknown").catch_up()
    assert not run_commands(drive)
    user.press("f").wait_for("Type the speed again").catch_up()
    assert not run_commands(drive)
    drive.write_word = write_word
    user.press("6", "enter", "f").wait_for("RUNNING")
    assert drive.ram["DRV-01"] == 600


def test_closing_the_drive_stops_the_motor(tui):
    user = tui(SIM)
    drive = user.drive
    drive.preset(READY_TO_RUN)
    arm(user).press("f").wait_for("RUNNING").command("close")
    user.wait_for("acknowledged STOP")
    assert is_stopping(drive)


def test_space_stops_nothing_until_the_keys_are_armed(tui):
    user = tui(f"{SIM}&running=yes").press("space").wait_for("not armed").catch_up()
    assert user.drive.running and not user.drive.writes


def test_a_yaskawa_drive_has_no_run_keys(tui):
    user = tui("sim://f7").press("k").wait_for("run keys are off").press("y", "f").catch_up()
    assert not user.drive.writes


def test_inside_tmux_the_question_warns(tui, monkeypatch):
    monkeypatch.setenv("TMUX", "1")
    tui(SIM).press("k").wait_for("Inside tmux", "would run on")
