"""CNF mode: the keypad's own settings, and the jobs behind its codes."""

import os
import tomllib
from pathlib import Path

from tests.support.projects import write_project
from tests.support.user import SIM


def test_the_slots_and_versions_are_shown(tui):
    user = tui(f"{SIM}&card=canopen&firmware=1.23").go_to("CNF-30")
    user.wait_for("Option-1 Type CANopen", pane="keypad")
    user.press("down").wait_for("Option-2 Type None", "Option-3 Type None", pane="keypad")
    user.go_to("CNF-10").wait_for("1.23", pane="keypad")


def test_a_code_that_cannot_work_over_a_link_says_so(tui, project):
    user = tui(project).go_to("CNF-02").press("enter").wait_for("does not work over a link")
    user.edit("CNF-46", "yes").wait_for("needs a drive")


def test_cnf_21_chooses_a_monitor_line_and_is_remembered(tui):
    user = tui(SIM).edit("CNF-21", "DCLink").press("m")
    user.wait_for("MON", "565 V", pane="keypad")
    assert user.sees("No staged changes") and not user.drive.writes
    user = tui(SIM).wait_for("565 V", pane="keypad")
    user.edit("CNF-24", "yes").press("m").wait_gone("565 V", pane="keypad")


def test_cnf_41_lists_only_the_codes_that_differ_from_their_default(tui, served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"DRV-04": 77})
    user = tui(link).edit("CNF-41", "changed").press("m", "m").wait_for("Dec Time", pane="table")
    assert not user.sees("Acc Time") and not user.sees("PRT", "groups")
    user.press("v").wait_for("Acc Time", pane="table").wait_for("PRT", pane="groups")
    assert not drive.writes


def test_cnf_46_reads_to_a_project_and_cnf_47_writes_it_back(tui, tmp_path):
    (tmp_path / "taken.toml").write_text("mine")
    user = tui(SIM)
    drive = user.drive
    drive.preset({"DRV-03": 77, "PRT-12": 2})
    before = dict(drive.stored)
    user.edit("CNF-46", "yes").enter("taken.toml").wait_for("exists already")
    user.press("enter").enter("copy").wait_for("Backup saved").press("escape")
    assert (tmp_path / "taken.toml").read_text() == "mine"
    assert tomllib.loads((tmp_path / "copy.toml").read_text())["parameters"]["DRV-03"] == 7.7

    drive.preset({"DRV-03": 1, "PRT-12": 0})
    user.edit("CNF-47", "yes").press("enter").wait_for("Write 2 values")
    assert not drive.writes
    user.confirm()
    assert drive.stored == before


def test_a_project_for_another_card_is_refused(tui, tmp_path):
    write_project(tmp_path / "can.toml", "canopen", "DRV-03=5")
    user = tui(SIM).edit("CNF-47", "yes").enter("can.toml")
    user.wait_for("CANopen", "RAPIEnet+", "Nothing was written", pane="body")
    assert not user.press("y").catch_up().drive.writes


def test_cnf_48_saves_after_a_review(tui):
    user = tui(SIM)
    user.drive.ram["DRV-03"] = 77
    user.edit("CNF-48", "yes").wait_for("Steps: Save")
    assert not user.drive.writes
    user.confirm()
    assert (user.drive.stored["DRV-03"], user.drive.saves, user.drive.updates) == (77, 1, 0)


def test_initialise_needs_the_typed_word_and_makes_a_backup_first(tui):
    user = tui(f"{SIM}&timeout=0.05")
    drive = user.drive
    drive.preset({"DRV-03": 77, "PRT-12": 2})
    user.edit("CNF-40", "DRV").wait_for("Initialise the drive?").press("enter")
    assert not user.enter("yes").catch_up().drive.writes

    user.press("ctrl+u").enter("initialise").wait_for("acknowledged", "DRV-03 changed")
    assert (drive.stored["DRV-03"], drive.stored["PRT-12"]) == (200, 2)
    (backup,) = Path(os.environ["KEYPAD_HOME"]).rglob("before-initialise-*.toml")
    assert tomllib.loads(backup.read_text())["parameters"]["DRV-03"] == 7.7


def test_a_running_drive_is_not_initialised(tui):
    user = tui(f"{SIM}&running=yes").edit("CNF-40", "all").enter("initialise")
    user.wait_for("That did not work", "Stop")
    assert not user.drive.writes
