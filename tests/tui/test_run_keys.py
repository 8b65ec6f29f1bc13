"""FWD, REV and STOP/RESET, and TRP mode."""

import threading
from contextlib import contextmanager
from dataclasses import replace

import pytest

from keypad_tui.model.errors import Refused, WrongDrive
from tests.support.motors import READY_TO_RUN, arm, is_stopping, run_commands
from tests.support.user import SIM, WAIT_SECONDS


def run(user, key="f"):
    return user.press(key).wait_until(lambda: user.drive.motion.direction, "the motor to start")


@contextmanager
def busy_link(user):
    held, free = threading.Event(), threading.Event()
    user.app.session.poller.worker.submit(lambda: (held.set(), free.wait(WAIT_SECONDS)))
    assert held.wait(WAIT_SECONDS)
    try:
        yield
    finally:
        free.set()
    user.catch_up()


@pytest.fixture
def ready(tui):
    user = tui(f"{SIM}&timeout=0.1")
    user.drive.preset(READY_TO_RUN)
    return user


def test_no_run_key_works_until_the_user_has_armed_them(ready):
    ready.press("f", "r", "space").click("FWD").wait_for("not armed")
    ready.press("k").wait_for("Arm the run keys?", "no emergency stop", "30.00 Hz")
    ready.press("enter", "f", "escape", "f").catch_up()
    assert not ready.drive.writes and not ready.sees("ARMED")


def test_armed_keys_run_reverse_and_stop_the_motor(ready):
    user, motion = run(arm(ready)), ready.drive.motion
    assert motion.direction == 1
    user.wait_for("RUNNING", pane="header").wait_gone("Output Current 0.0 A", pane="keypad")
    user.press("r").wait_until(lambda: motion.direction == -1, "reverse")
    user.click("STOP/RESET").wait_until(lambda: is_stopping(user.drive), "a stop")
    run(user).press("k").wait_gone("ARMED").wait_until(lambda: is_stopping(user.drive), "a stop")
    assert user.press("f").catch_up().drive.motion.direction == 0


def test_space_stops_from_every_screen_and_each_says_armed(ready):
    user = arm(ready)
    ways = {
        "?": "Help:",
        "/acc": "Find a code",
        ":": "find a command",
        "i": "Counters",
        "a": "Nothing to change",
        "b": "Back up the drive as",
        "g\r": "Motor",
        "c\r": "difference",
        "/DRV-03\r\r7": "D:20.0",
        "\r7\rq": "Review (a) Stay (Esc)",
    }
    for keys, phrase in ways.items():
        run(user).press(*("enter" if key == "\r" else key for key in keys)).wait_for(phrase)
        user.wait_for("ARMED: Space stops")
        user.press("space").wait_until(lambda: is_stopping(user.drive), f"a stop from {phrase}")
        user.press("escape")


def test_space_does_not_wait_for_a_backup(ready, tmp_path):
    user = run(arm(ready))
    user.drive.options = replace(user.drive.options, delay=0.05)
    user.press("b").enter("copy.toml").wait_for("Reading the drive")
    user.press("space").wait_until(lambda: is_stopping(user.drive), "a stop")
    user.press("escape").wait_for("MON")
    assert not (tmp_path / "copy.toml").exists()


def test_starts_that_wait_for_the_link_are_overruled_by_a_stop_or_by_time(ready, monkeypatch):
    user = arm(ready)
    with busy_link(user):
        user.press("f", "f", "r", "space", "space", "space")
    assert len(run_commands(user.drive)) == 1 and is_stopping(user.drive)
    with busy_link(user):
        user.press("f")
        monkeypatch.setattr("keypad_tui.panel.run_keys._START_TIMEOUT", -1)
    assert user.sees("was not sent") and len(run_commands(user.drive)) == 1
    with busy_link(user):
        user.press("escape", "f", "k")
    assert user.sees("Disarmed.") and len(run_commands(user.drive)) == 1


def test_the_arming_question_does_not_break_into_typing(ready):
    with busy_link(ready):
        ready.press("k", "/").type("dela")
    ready.type("y").catch_up()
    assert ready.sees("delay") and not ready.sees("ARMED")


def test_a_link_that_is_no_longer_polled_cannot_be_armed(ready):
    def replaced(*_):
        raise WrongDrive("Another drive now answers. " * 12)  # too long for its box

    ready.app.session.data.connection.reconnect = replaced
    ready.drive.faults.add("drop")
    ready.wait_for("Another drive", "F1 more").drive.faults.clear()
    assert not ready.press("k").catch_up().sees("Arm the run keys?")
    with pytest.raises(Refused, match="link is lost"):
        ready.app.session.poller.run_keys.arm()


def test_a_motor_that_tripped_still_gets_its_stop_since_it_may_restart(ready):
    user = run(arm(ready)).wait_for("RUNNING", pane="header")
    user.drive.trip("Over Load")
    user.wait_for("TRIPPED").wait_gone("RUNNING").press("k").wait_for("acknowledged STOP")


def test_a_value_typed_for_an_edit_that_did_not_open_starts_nothing(ready, monkeypatch):
    monkeypatch.setattr("keypad_tui.tui.screens.keypad.screen._TYPING_PAUSE", 600)
    user = arm(ready).go_to("COM-06").press("enter").type("free-run").catch_up()
    assert user.sees("read-only") and not user.drive.writes
    run(user.press("down"))


def test_letters_in_a_field_start_nothing(ready):
    user = arm(ready).resize(140, 40).press("down").wait_for("act at once, with no review")
    assert not user.sees("until you review")
    user.press("/").type("freq").press("escape")
    user.go_to("DRV-06").press("enter").type("fr").press("escape").paste("fr").catch_up()
    assert not user.drive.writes


def test_arming_goes_by_the_drive_and_not_by_staged_edits(ready):
    ready.drive.preset({"PRT-12": 3})
    ready.edit("DRV-01", "55").press("k").wait_for("Arm the run keys?", "Hold Input → Dec")
    ready.press("y").wait_for("ARMED", "1 staged")
    assert (ready.drive.ram["PRT-12"], ready.drive.ram["DRV-01"]) == (2, 3000)
    ready.enter("99").wait_for("above the limit").press("enter").wait_for("frequency is 30.00 Hz")
    assert ready.press("enter", "enter").catch_up().drive.ram["DRV-01"] == 3000


def test_a_setting_that_somebody_changes_meanwhile_disarms_and_stops(ready):
    user = run(arm(ready))
    user.drive.preset({"PRT-12": 0})
    user.wait_gone("ARMED").wait_until(lambda: is_stopping(user.drive), "a stop")
    user.wait_for("Disarmed, because PRT-12 Lost Cmd Mode is None", "acknowledged STOP")


def test_polling_goes_on_under_another_screen_so_the_watchdog_is_fed(ready):
    user = run(arm(ready)).press("?").wait_for("Help:")
    heard = []
    user.drive.heard = heard.append
    user.wait_until(lambda: len(heard) > 30, "polls")


def test_a_stop_that_is_not_answered_is_said_and_sent_again_when_the_link_is_back(ready):
    user = run(arm(ready))
    user.drive.faults.add("drop")
    user.wait_for("LINK LOST").wait_gone("ARMED")
    user.press("space").wait_for("STOP was not acknowledged", "at the drive")
    user.wait_for("NO ANSWER TO STOP", pane="header")
    assert user.drive.motion.direction == 1
    user.drive.faults.clear()
    user.wait_until(lambda: is_stopping(user.drive), "a stop")
    assert len(run_commands(user.drive)) == 2
    user.press("escape").wait_for("Disarmed, because the link was lost").wait_gone("NO ANSWER")


def test_a_start_whose_reply_is_lost_is_not_repeated_but_followed_by_a_stop(ready):
    user = arm(ready)
    user.drive.faults.add("mute@1/write")
    user.press("f").wait_for("That did not work")
    assert is_stopping(user.drive) and len(run_commands(user.drive)) == 2


def test_a_project_has_no_run_keys(tui, project):
    tui(project).press("f").wait_for("no motor")


def test_a_trip_is_named_explained_reset_and_kept_in_the_list(tui):
    user = tui(SIM).command("simulate a trip").enter("over load")
    user.wait_for("TRIPPED", "Over Load", "ACTIVE", "Likely cause", "Check")
    user.press("space").wait_for("Reset the trip?", "motor may start").press("enter", "escape")
    assert not user.catch_up().drive.writes

    user.press("space", "y").wait_for("cleared").wait_gone("TRIPPED")
    assert not user.drive.motion.tripped and not user.drive.running
    assert user.sees("Over Load", "table")
    user.edit("CNF-44", "yes").command("trips").wait_for("No trips seen")


def test_a_warning_is_listed_and_is_no_trip(tui):
    user = tui(SIM)
    user.drive.ram["0h0334"] = 1
    user.command("trips").wait_for("WARNING", "Over")
    assert not user.sees("TRIPPED")


def test_a_trip_that_will_not_reset_is_not_called_reset(tui):
    user = tui(f"{SIM}&trip=Over Load").wait_for("TRIPPED")
    user.drive.motion.clear_trips = lambda: None
    user.press("space", "y").wait_for("still active")
