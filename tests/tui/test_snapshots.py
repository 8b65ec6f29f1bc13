"""The main screens, as text at 80x24 and at 140x40."""

from keypad_tui.tui.screens.connect import screen as connect_form
from keypad_tui.tui.screens.start import screen as start_screen
from tests.support.user import SIM


def test_a_drive(tui):
    user = tui(SIM).wait_for("STP", "T/K", "Stopped").snapshot("mon")
    user.edit("DRV-06", "field").edit("COM-13", "105").snapshot("par")
    user.go_to("DRV-03").press("enter", "left").snapshot("edit-number")
    user.press("escape").go_to("DRV-06").press("enter").snapshot("edit-choice")
    user.press("escape", "a").wait_for("y Apply").snapshot("review")
    user.confirm().wait_loaded().snapshot("applied")


def test_the_start_screen_and_a_project(tui, project, monkeypatch):
    for module in (start_screen, connect_form):
        monkeypatch.setattr(module, "serial_ports", list)
    tui().snapshot("start").click("Connect…").snapshot("connect")
    user = tui(project.name).go_to("DRV-03")
    user.press("?").snapshot("help")
    user.press("escape", "/").paste("lost").snapshot("find")
    user.press("escape", "c", "enter").wait_for("Stage all").snapshot("compare")
