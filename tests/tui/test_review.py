"""Between a staged edit and the drive stand a plan and a question."""

import threading

import pytest

from keypad_tui.tui.terminal import key_gate
from tests.support.user import SIM, WAIT_SECONDS


def test_com_94_yes_leads_to_the_review_of_what_is_staged(tui):
    user = tui(SIM)
    user.edit("DRV-03", "5").edit("COM-94", "yes")
    user.wait_for("Review", "20.0 s → 5.0 s", "COM-94 Comm Update")
    assert not user.drive.writes
    user.confirm()
    assert (user.drive.stored["DRV-03"], user.drive.updates) == (50, 1)


def test_com_94_no_does_nothing_and_yes_alone_updates_the_card(tui):
    user = tui(SIM)
    user.edit("COM-94", "no").catch_up()
    assert user.sees("PAR →COM") and not user.drive.writes
    user.edit("COM-94", "yes").confirm()
    assert user.drive.updates == 1


def test_leaving_the_review_writes_nothing_and_keeps_the_edit(tui):
    user = tui(SIM).edit("DRV-03", "5")
    for key in ("escape", "n", "q"):
        user.press("a").wait_for("Write 1 value").press(key).wait_for("1 staged")
    user.catch_up()
    assert not user.drive.writes


def test_a_doubled_enter_does_not_apply_but_a_later_one_does(tui, monkeypatch):
    monkeypatch.setattr(key_gate, "REPEAT_SECONDS", 600)
    user = tui(SIM).edit("COM-94", "yes").wait_for("y Apply")
    user.press("enter").catch_up()
    assert not user.drive.writes
    monkeypatch.setattr(key_gate, "REPEAT_SECONDS", 0)
    user.press("enter").wait_for("Done")
    assert user.drive.updates == 1


def test_a_yes_held_down_from_before_the_plan_does_not_apply(tui, monkeypatch):
    monkeypatch.setattr(key_gate, "REPEAT_SECONDS", 600)
    user = tui(SIM).edit("DRV-03", "5")
    with user.drive.lock:
        user.press("a", "y")
    user.wait_for("y Apply")
    assert not user.press("y", "y").catch_up().drive.writes


def test_a_yes_typed_ahead_of_the_plan_does_not_apply_it(tui):
    user = tui(SIM).edit("DRV-03", "5")
    with user.drive.lock:
        user.press("a", "y", "enter")
    user.wait_for("Write 1 value").catch_up()
    assert not user.drive.writes


def test_each_step_shows_while_the_bus_is_busy_and_escape_stops_between_writes(tui):
    user = tui(SIM).edit("DRV-03", "5").edit("DRV-04", "6")
    drive, write_word = user.drive, user.drive.write_word
    go_on = threading.Event()
    drive.write_word = lambda *request: (go_on.wait(WAIT_SECONDS), write_word(*request))
    user.press("a").wait_for("Write 2 values").press("y").wait_for("working", "waiting")
    user.wait_for("Esc Stop").press("escape").wait_for("Stopping")
    go_on.set()
    user.wait_for("Incomplete", "read back DRV-03", "not sent DRV-04")
    assert (drive.ram["DRV-03"], drive.ram["DRV-04"], drive.saves) == (50, 300, 0)
    user.press("escape").wait_for("1 staged", "DRV-04", pane="staged")


def test_without_the_save_a_power_cycle_loses_the_value(tui):
    user = tui(SIM).edit("DRV-03", "5")
    user.press("a").wait_for("Then: Save").press("s").wait_gone("Then: Save").confirm()
    assert (user.drive.ram["DRV-03"], user.drive.stored["DRV-03"]) == (50, 200)
    user.press("escape").wait_for("Acc Time 5.0 s", pane="keypad")
    user.command("power cycle").wait_for("Acc Time 20.0 s", pane="keypad")


@pytest.mark.parametrize(
    ("step", "code", "memory"), [("save", "CNF-48", "stored"), ("update", "COM-94", "active")]
)
def test_a_refused_step_names_the_keypad_step_that_finishes_the_job(tui, step, code, memory):
    user = tui(f"{SIM}&refuse={step}").edit("COM-07", "9").apply()
    assert user.sees("refused") and user.sees(f"On the keypad, set {code}")
    assert user.drive.ram["COM-07"] == 9 != getattr(user.drive, memory)["COM-07"]


def test_a_write_that_is_never_answered_is_not_shown_as_done(tui):
    user = tui(f"{SIM}&timeout=0.05").edit("DRV-03", "5")
    user.drive.faults.add("drop/write")
    user.apply()
    assert not user.sees("read back DRV-03")
    assert user.drive.ram["DRV-03"] == 200
    user.press("escape").wait_for("1 staged", "DRV-03 20.0 s → 5.0 s")


def test_a_running_drive_blocks_a_plan_with_a_stop_only_code(tui):
    user = tui(f"{SIM}&running=yes").edit("DRV-03", "5").edit("DRV-06", "field")
    user.press("a").wait_for("cannot be applied", "DRV-06", "running")
    user.press("y").catch_up()
    assert not user.drive.writes


def test_a_plan_that_went_stale_is_shown_again_and_not_applied(tui):
    user = tui(SIM).edit("DRV-03", "5")
    user.press("a").wait_for("20.0 s → 5.0 s")
    user.drive.preset({"DRV-03": 123})
    user.press("y").wait_for("12.3 s → 5.0 s", "Warning")
    assert not user.drive.writes
    user.confirm()
    assert user.drive.stored["DRV-03"] == 50


def test_a_project_that_changed_on_disk_is_not_overwritten(tui, project):
    user = tui(project).edit("DRV-04", "9").press("a").wait_for("Write 1 value")
    project.write_text(theirs := project.read_text() + "DRV-11 = 12.0\n")
    user.press("y").wait_for("changed")
    assert project.read_text() == theirs
    user.confirm()
    assert "DRV-11 = 12.0" in project.read_text() and "DRV-04 = 9.0" in project.read_text()


def test_undo_is_offered_after_an_apply_and_finds_the_drive_at_its_new_address(tui):
    user = tui(SIM)
    drive, before = user.drive, dict(user.drive.stored)
    user.edit("DRV-03", "5").edit("COM-13", "105").apply()
    assert user.sees("Undo", "hints") and drive.active["COM-13"] == 105
    user.press("u").wait_for("5.0 s → 20.0 s")
    assert drive.stored["DRV-03"] == 50
    user.confirm()
    assert drive.stored == before and drive.active["COM-13"] == 101


def test_an_apply_can_be_undone_in_a_later_run_and_is_in_the_log(tui, served, keypad):
    drive, link = served("tcp", timeout=5)
    tui(link).edit("DRV-03", "5").apply().close()
    assert "DRV-03" in keypad("log").stdout
    tui(link).command("undo the last apply").confirm()
    assert drive.stored["DRV-03"] == 200


def test_if_the_journal_cannot_be_written_the_drive_is_not(tui, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("KEYPAD_HOME", str(tmp_path / "file"))
    user = tui(SIM).edit("DRV-03", "5")
    user.press("a").wait_for("Write 1 value").press("y").wait_for("journal")
    assert not user.catch_up().drive.writes
    user.press("escape", "q").wait_for("would be lost")


def test_read_only_shows_the_plan_and_no_key_writes(tui):
    user = tui(f"{SIM}&trip=Over Load", read_only=True)
    assert user.sees("read-only", "header")
    user.edit("DRV-03", "5").press("a").wait_for("20.0 s → 5.0 s", "cannot be applied")
    user.press("y", "escape").edit("CNF-48", "yes").wait_for("cannot be applied")
    user.press("y", "escape", "k").wait_for("read-only", pane="help")
    user.command("reset a trip").press("y").wait_for("read-only", pane="help")
    user.edit("CNF-40", "all").enter("initialise").wait_for("That did not work", "read-only")
    assert not user.catch_up().drive.writes


def test_a_read_only_project_is_not_saved(tui, project):
    before = project.read_bytes()
    user = tui(project, read_only=True).edit("DRV-04", "9")
    user.press("a").wait_for("cannot be applied").press("y").catch_up()
    assert project.read_bytes() == before


def test_the_apply_key_leads_to_an_apply_that_is_not_finished(tui):
    user = tui(f"{SIM}&running=yes").edit("DRV-03", "5").apply().press("escape").catch_up()
    user.drive.set_running(False)
    user.wait_for("Save now?").press("escape").wait_for("UNFINISHED", pane="header")
    user.press("a").wait_for("An earlier apply is not finished").press("a").confirm()
    assert user.drive.stored["DRV-03"] == 50
