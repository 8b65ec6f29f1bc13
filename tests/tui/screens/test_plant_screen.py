"""A folder of projects on the screen, judged by what the drives and the files hold."""

import tomllib
from pathlib import Path

import pytest

from keypad_tui.tui.screens.common.status_bar import status_line

pytestmark = pytest.mark.usefixtures("no_led_watch")


@pytest.fixture
def pumps(plant, served):
    """Two drives that differ from their projects."""
    (first, one), (second, other) = served("tcp", timeout=20), served("tcp", timeout=20)
    plant("a", one, "DRV-03 = 5", "DRV-04 = 6", name="[red]펌프 1")
    plant("b", other, "DRV-03 = 7")
    return first, second


def opened(tui, **settings):
    return tui("plant", wait=False, **settings).wait_for("Check: the files alone")


def test_the_reading_jobs_pass_over_a_dead_drive_and_a_bad_file(tui, pumps, plant, free_port):
    plant("dead", f"tcp://127.0.0.1:{free_port}")
    plant("typo", "sim://is7", "DRV-03 = -1")
    user = tui().click("Plant…").wait_for("Open a folder").enter("plant")
    user.wait_for("[red]펌프 1 valid", "typo 1 error", "3 of 4")
    user.press("f").wait_for("펌프 1 2 differences", "b 1 difference", "dead no link", "a Apply")
    user.wait_for("LIVE PLANT", pane="header")
    user.press("enter").wait_for("Project Drive DRV-03 Acc Time 5.0 s 20.0 s").press("escape")
    user.press("d").wait_for("b 2 findings", "dead no answer", "a Apply")
    user.press("down", "down", "enter").wait_for("Try these").press("escape")
    user.press("b").enter("copies").wait_for("b saved", "dead no link", "a Apply")
    copy = tomllib.loads(Path("copies/b.toml").read_text(encoding="utf-8"))
    assert copy["parameters"]["DRV-03"] == 20
    assert not Path("copies/dead.toml").exists()
    assert not any(drive.writes for drive in pumps)


def test_one_plan_and_one_answer_write_to_every_drive(tui, pumps, plant, free_port):
    plant("dead", f"tcp://127.0.0.1:{free_port}", "DRV-03 = 1")
    user = opened(tui).press("a").wait_for("3 values on 2 of 3", "Left out: 1 drive")
    assert user.sees("20.0 s → 5.0 s") and user.sees("20.0 s → 7.0 s")
    user.press("escape").wait_for("Nothing was written", "a Apply")
    assert not any(drive.writes for drive in pumps)

    user.press("a").wait_for("y Apply").press("enter").wait_for("2 of 3 drives in order")
    assert [drive.stored["DRV-03"] for drive in pumps] == [50, 70]
    user.press("enter").wait_for("read back DRV-04", "acknowledged Save")
    user.press("o", "d").wait_for("LIVE", pane="header")


def test_a_danger_takes_y_and_the_options_hold_for_every_drive(tui, plant, served):
    (first, one), (second, other) = served("tcp", timeout=20), served("tcp", timeout=20)
    plant("a", one, "DRV-03 = 5", "COM-01 = 9")
    plant("b", other, 'DRV-06 = "Field Bus"')
    user = opened(tui).press("a").wait_for("3 values on 2 of 2", "only y applies")
    assert user.place_of("DANGER")[1] < user.place_of("DRV-03")[1]
    user.press("enter", "o").wait_for("2 values on 2 of 2", "y Apply")
    user.press("s").wait_for("s Save too", "y Apply")
    assert not (first.writes or second.writes)
    user.click("Write 2 values").wait_for("2 of 2 drives in order", "No save was sent")
    assert (first.ram["DRV-03"], first.stored["DRV-03"], first.ram["COM-01"]) == (50, 200, 1)
    assert second.ram["DRV-06"] != second.stored["DRV-06"]


def test_a_doubled_enter_applies_nothing(tui, pumps, monkeypatch):
    monkeypatch.setattr("keypad_tui.tui.terminal.key_gate.REPEAT_SECONDS", 3600)
    user = opened(tui).press("a", "enter").wait_for("y Apply").press("enter", "enter")
    user.press("escape").wait_for("Nothing was written", "a Apply")
    assert not any(drive.writes for drive in pumps)


def test_read_only_holds_for_the_plan_and_for_an_opened_project(tui, pumps):
    user = opened(tui, read_only=True).press("a").wait_for("cannot be applied")
    user.press("enter", "y", "escape").wait_for("Nothing was written", "a Apply")
    assert not any(drive.writes for drive in pumps)
    user.press("o", "p").wait_for("OFFLINE read-only", pane="header")


@pytest.mark.parametrize("key", ["escape", "ctrl+c"])
def test_a_key_stops_it_between_two_writes(tui, pumps, hold_writes, key):
    arrived, release = hold_writes(pumps[0])
    user = opened(tui).press("a").wait_for("y Apply").press("y").wait_until(arrived.is_set)
    user.wait_for("WRITING").press("enter", key).wait_for("Stopping…")
    release.set()
    user.wait_for("incomplete: 1 of 2 written", "Stopped.")
    assert (pumps[0].ram["DRV-03"], pumps[0].ram["DRV-04"]) == (50, 300)


def test_a_profibus_drive_is_left_alone_without_consent(tui, plant, served):
    drive, link = served("profibus", card="profibus", timeout=5)
    plant("mixer", link, "DRV-03 = 5")
    heard = []
    drive.heard = heard.append
    user = opened(tui).press("f").wait_for("For mixer: This makes the tool")
    user.press("s").wait_for("mixer not done", "a Apply")
    assert not heard
    user.press("f").wait_for("Connect?").press("y").wait_for("mixer 1 difference", "a Apply")
    assert heard
    # Planning again must use the connection that keeps this drive from a lost command.
    user.press("a").wait_for("Connect?").press("y").wait_for("y Apply")
    user.press("s").wait_for("s Save too").press("y").wait_for("mixer 1 written and read back")
    assert (drive.ram["DRV-03"], drive.stored["DRV-03"]) == (50, 200)


def test_the_table_and_the_plan_look_as_they_should(tui, plant, monkeypatch):
    def with_short_folder(left, _, *rest):
        return status_line(left, "plant", *rest)

    monkeypatch.setattr("keypad_tui.tui.screens.plant.texts.status_line", with_short_folder)
    plant("a", "sim://is7", "DRV-04 = 7", name="Fan")
    plant("b", "sim://is7?card=canopen", "DRV-03 = 5", 'DRV-06 = "Field Bus"', name="Pump")
    user = opened(tui).press("f").wait_for("Pump 2 differences", "a Apply").snapshot("plant")
    user.press("a").wait_for("y Apply", "DANGER").snapshot("plant_review")


def test_a_folder_without_projects_is_explained(tui, plant):
    user = tui("plant", wait=False).wait_for("holds no project")
    assert user.app.outcome == 2
