"""The doctor and the report, on a drive, a project, and a drive that does not answer."""

import threading
import tomllib
from pathlib import Path

import pytest

from keypad_tui.jobs.doctor import sampling

SIM = "sim://is7?restart=0.05"
FIELD_BUS = 4
pytestmark = pytest.mark.usefixtures("no_led_watch")


def test_a_fix_is_reviewed_and_applied_and_its_finding_then_goes(tui):
    user = tui(SIM).press("d").wait_for("2 findings", "Fix: DRV-06 = Field Bus")
    assert user.sees("Finding The card cannot start or stop the motor", "details")
    user.snapshot("doctor")
    user.press("enter").wait_for("Write 1 value", "can start the motor")
    assert not user.drive.writes
    user.confirm().press("escape").wait_for("2 findings", "keeps running if the network fails")
    assert user.drive.stored["DRV-06"] == FIELD_BUS
    assert not user.sees("cannot start or stop")


def test_the_leds_that_the_user_names_lead_to_comm_update(tui):
    user = tui(SIM).press("d").wait_for("2 findings")
    assert user.sees("press l") and not user.sees("--led")
    user.press("l").snapshot("doctor_leds")
    user.press("down").enter("blinking every").press("pagedown", "enter")
    user.wait_for("Finding Settings changed", "Fix: Comm Update").press("enter").confirm()
    assert user.drive.updates == 1


def test_a_project_is_fixed_in_its_file(tui):
    path = Path("pump.toml")
    head = 'format = 1\n[drive]\nmodel = "is7"\ncard = "canopen"\n'
    path.write_text(f'{head}[parameters]\nDRV-06 = "Field Bus"\n')
    user = tui(path).press("d").wait_for("Fix: DRV-07 = Field Bus").press("enter").confirm()
    assert tomllib.loads(path.read_text())["parameters"]["DRV-07"] == "Field Bus"
    user.press("escape").wait_for("Fix: PRT-12").wait_gone("Fix: DRV-07")


def test_stop_and_esc_get_through_while_the_leds_are_watched(tui, monkeypatch):
    watching = threading.Event()
    monkeypatch.setattr(sampling, "MOST_SECONDS", 3600)
    monkeypatch.setattr(sampling, "read_patterns", lambda *_: watching.set() or {})
    user = tui(SIM)
    user.drive.preset({"DRV-06": FIELD_BUS, "DRV-07": 7, "PRT-12": 2})
    user.press("k").wait_for("Esc").press("y").wait_for("ARMED", pane="header")
    user.press("f").wait_until(lambda: user.drive.running)
    user.press("d").wait_until(watching.is_set)
    user.press("space").wait_until(lambda: not user.app.session.run_keys.started)
    assert user.sees("Examining")
    user.press("escape").catch_up()


def test_a_drive_that_never_answered(tui, served):
    drive, link = served("rtu+tcp", timeout=0.1)
    drive.faults.add("drop")
    user = tui(f"{link}&listen=0", wait=False).wait_for("No link", "Doctor (d)").press("d")
    user.wait_for("Try these, in this order: 1.")
    user.press("l").enter("canopen").press("down").enter("blinking at half").press(
        "pagedown", "enter"
    )
    user.wait_for("Finding: Settings changed, Comm Update not run")
    user.press("r").wait_for("No link")


def test_a_link_that_is_lost_and_comes_back(tui):
    user = tui(f"{SIM}&timeout=0.05")
    user.drive.faults.add("drop")
    user.wait_for("LINK LOST").press("d").wait_for("Doctor: no answer", "l LEDs")
    user.snapshot("doctor_no_answer", hide=[r"(?<=in )\d+ ms"])
    user.drive.faults.clear()
    user.press("r").wait_for("2 findings")


def test_a_report_needs_a_format_and_replaces_no_file(tui):
    Path("old.md").write_text("mine")
    user = tui(SIM)
    user.drive.preset({"DRV-03": 77})
    user.command("report").enter("x.pdf").wait_for("names no format")
    user.press("enter").enter("old.md").wait_for("exists already")
    user.press("enter").enter("new.md").wait_for("Report saved", "2 findings")
    assert "7.7 s" in Path("new.md").read_text(encoding="utf-8")
    assert Path("old.md").read_text() == "mine" and not user.drive.writes
