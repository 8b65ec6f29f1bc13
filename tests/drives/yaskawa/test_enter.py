"""Written values wait for ENTER or ACCEPT, and every message has to be true about that."""

import pytest

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.errors import Refused
from keypad_tui.sim.options import SimOptions

NEITHER = "neither active nor saved"


def test_no_save_sends_accept_so_values_are_active_until_power_off(keypad, memobus, model):
    drive, link = memobus(model, running="yes")
    run = keypad("set", link, "C1-01=5", "--no-save", "--yes", "--json")
    assert (run.code, run.steps) == (0, {"activate": "acknowledged"})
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
    assert (run.code, run.steps["save"], drive.saves) == (4, "unknown", 1)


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


def test_applying_again_sends_the_enter_that_is_owed(keypad, memobus):
    drive, link = memobus(refuse="save")
    assert keypad("set", link, "C1-01=5", "--yes").code == 4
    drive.options = SimOptions()
    assert keypad("set", link, "C1-01=5", "--yes").code == 0
    assert (drive.stored["C1-01"], drive.saves) == (50, 1)


def test_undo_brings_back_the_old_values_with_one_enter(keypad, memobus, model):
    drive, link = memobus(model)
    before = dict(drive.stored)
    assert keypad("set", link, "C1-10=0", "C1-01=2.5", "E1-04=50", "E1-06=50", "--yes").code == 0
    assert keypad("undo", link, "--yes").code == 0
    assert (drive.stored, drive.waiting, drive.saves) == (before, {}, 2)


def test_undo_of_an_unsaved_apply_sends_accept(keypad, memobus):
    drive, link = memobus()
    keypad("set", link, "C1-01=5", "--no-save", "--yes")
    assert keypad("undo", link, "--yes", "--json").steps == {"activate": "acknowledged"}
    assert (drive.in_force["C1-01"], drive.saves) == (100, 0)


def test_undo_of_a_halted_apply_empties_the_buffer(keypad, memobus):
    drive, link = memobus()
    keypad("set", link, "b1-03=1", "L1-01=9", "--raw", "--yes")
    assert keypad("undo", link, "--yes").code == 0
    assert (drive.waiting, drive.in_force["b1-03"]) == ({}, 0)


def test_the_plan_for_a_running_drive_says_what_a_refused_enter_means(keypad):
    run = keypad("set", "sim://f7?running=yes", "C1-01=5")
    assert NEITHER in run.text and "act at once" not in run.text


def test_update_says_that_there_is_no_such_step(keypad):
    run = keypad("update", "sim://f7", "--card", "si-p1", "--yes")
    assert run.code == 2 and "no such step" in run.text


def test_a_drive_that_is_still_storing_is_waited_for_and_not_called_absent(memobus):
    drive, link = memobus()
    with connect(link) as connection:
        drive.faults.add("busy@1")
        assert connection.read(["C1-01"]).words == {"C1-01": 100}
    assert drive.faults.struck == 1


def test_a_value_that_does_not_show_before_enter_is_unknown(keypad, memobus, monkeypatch):
    drive, link = memobus()
    read_word = drive.read_word
    monkeypatch.setattr("keypad_tui.jobs.apply.read_back._LOOKS_WHILE_OLD", 2)
    monkeypatch.setattr(drive, "read_word", lambda at: 100 if at == 0x0200 else read_word(at))
    run = keypad("set", link, "C1-01=5", "--yes", "--json")
    assert (run.code, run.json["changes"][0]["outcome"], drive.saves) == (4, "unknown", 0)


def test_leaving_a_drive_that_watches_its_serial_port_is_warned_of(keypad, memobus):
    drive, link = memobus()
    assert "H5-04" not in keypad("get", link, "C1-01").text
    drive.preset({"b1-02": 2, "H5-04": 1})
    assert "H5-04" in keypad("get", link, "C1-01").stderr


@pytest.mark.parametrize("later", [("save",), ("set", "C1-01=5", "--no-save")])
def test_a_plan_names_the_waiting_values_that_it_would_release(keypad, memobus, later):
    _, link = memobus()
    keypad("set", link, "b1-02=0", "H5-02=99", "--raw", "--yes")
    run = keypad(later[0], link, *later[1:])
    assert "left waiting: b1-02. That can start the motor." in run.text
