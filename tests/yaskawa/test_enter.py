"""Written values wait for ENTER or ACCEPT, and every message has to be true about that."""

import pytest

import keypad_tui
from keypad_tui.jobs.connection import connect
from keypad_tui.model.errors import Refused
from keypad_tui.sim.options import SimOptions

NEITHER = "neither active nor saved"


def steps(run):
    return {step["step"]: step["outcome"] for step in run.json["steps"]}


def test_no_save_sends_accept_so_values_are_active_until_power_off(keypad, memobus, model):
    drive, link = memobus(model, running="yes")
    run = keypad("set", link, "C1-01=5", "--no-save", "--yes", "--json")
    assert (run.code, steps(run)) == (0, {"activate": "acknowledged"})
    assert (drive.in_force["C1-01"], drive.saves, drive.accepts) == (50, 0, 1)
    drive.power_cycle()
    assert drive.in_force["C1-01"] == 100


def test_a_refused_enter_says_that_nothing_is_active_and_save_finishes_it(keypad, memobus):
    drive, link = memobus(refuse="save")
    run = keypad("set", link, "C1-01=5", "--yes")
    assert run.code == 4 and NEITHER in run.stdout and "keypad save" in run.stdout
    assert drive.waiting == {"C1-01": 50}
    drive.options = SimOptions()
    assert keypad("save", link, "--yes").code == 0
    assert drive.stored["C1-01"] == drive.in_force["C1-01"] == 50


def test_a_halted_apply_sends_no_enter_and_says_so(keypad, memobus):
    drive, link = memobus()
    run = keypad("set", link, "b1-03=1", "L1-01=9", "--raw", "--yes")
    assert run.code == 4 and "ENTER was not sent" in run.stdout and NEITHER in run.stdout
    assert (drive.waiting, drive.saves) == ({"b1-03": 1}, 0)


def test_an_unanswered_enter_is_sent_once_and_never_called_saved(keypad, served):
    drive, link = served("tcp", "f7")
    drive.faults.add("mute@2/write")
    run = keypad("set", link, "C1-01=5", "--yes", "--json")
    assert (run.code, steps(run)["save"], drive.saves) == (4, "unknown", 1)


def test_a_g5_named_as_f7_does_not_know_that_enter(keypad, memobus):
    drive, link = memobus("g5")
    run = keypad("set", link.replace("g5", "f7"), "C1-01=5", "--yes")
    assert run.code == 4 and "check that the model is right" in run.stdout
    assert drive.waiting == {"C1-01": 50}


def test_a_stop_only_parameter_is_refused_before_any_write(keypad, memobus):
    drive, link = memobus(running="yes")
    assert keypad("set", link, "C1-01=5", "b1-03=1", "--yes").code == 4
    assert not drive.writes


def test_a_power_cut_before_enter_is_not_reported_as_done(served):
    drive, link = served("tcp", "f7")
    with connect(link) as connection:
        plan = keypad_tui.plan(connection, {"C1-01": 5, "C1-02": 6})
        drive.faults.add("power-cycle@2/write")
        result = keypad_tui.apply(connection, plan)
    assert not result.ok and drive.saves == 0


def test_initialise_is_followed_by_enter(memobus):
    drive, link = memobus()
    drive.preset({"C1-01": 55})
    with connect(link) as connection:
        connection.drive.act("A1-03", 2220)
    assert drive.stored["C1-01"] == 100


def test_an_initialise_whose_enter_fails_does_not_lie_in_wait(memobus):
    drive, link = memobus(refuse="save")
    drive.preset({"C1-01": 55})
    with connect(link) as connection:
        with pytest.raises(Refused):
            connection.drive.act("A1-03", 2220)
        connection.drive.activate()
    assert drive.in_force["C1-01"] == 55
