"""The main screens as text. After a change that is meant, look at what this writes:

KEYPAD_UPDATE_SNAPSHOTS=1 pytest tests/tui/test_snapshots.py
"""

import os
import re
from pathlib import Path

import pytest

from keypad_tui import __version__
from keypad_tui.tui import connect_form, start_screen
from tests.support.motors import READY_TO_RUN
from tests.support.user import SIM

FOLDER = Path(__file__).parent / "snapshots"
pytestmark = pytest.mark.parametrize("size", [(80, 24), (120, 36)], ids="{0[0]}x{0[1]}".format)


def steady(text):
    """Without what depends on the clock or the release."""
    text = re.sub(r"\d\d:\d\d:\d\d", "hh:mm:ss", text)
    text = re.sub("(FBus Led +)[01]{4}", r"\1....", text)
    text = re.sub(r"\d+ samples? kept", "N samples kept", text).replace(__version__, "VERSION")
    return "\n".join(line.rstrip() for line in re.sub("[▁-█]", " ", text).split("\n"))


def compare(name, size, screens):
    path = FOLDER / f"{name}-{size[0]}x{size[1]}.txt"
    text = "".join(f"=== {title}\n{steady(screen)}\n" for title, screen in screens.items())
    if os.environ.get("KEYPAD_UPDATE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8")
    assert text == path.read_text(encoding="utf-8"), __doc__


def test_a_drive(tui, size):
    user = tui(SIM, size=size).wait_for("STP", "T/K").wait_gone("no value")
    screens = {"MON": user.text}
    screens["PAR"] = user.edit("DRV-06", "field").edit("COM-13", "105").text
    screens["a number"] = user.go_to("DRV-03").press("enter", "left").text
    screens["a list"] = user.press("escape").go_to("DRV-06").press("enter").text
    screens["review"] = user.press("escape", "a").wait_for("y Apply").text
    screens["applied"] = user.confirm().text
    user.drive.preset(READY_TO_RUN)
    screens["CNF"] = user.press("escape").go_to("CNF-30").wait_loaded().text
    screens["arming"] = user.press("k").wait_for("Arm the run keys?").text
    screens["armed"] = user.press("y").wait_for("ARMED", "Armed.").text
    user.press("k").wait_for("Disarmed").drive.trip("Over Load")
    screens["TRP"] = user.wait_for("TRIPPED").press("home").wait_for("Likely cause").text
    compare("drive", size, screens)


def test_the_start_screen_and_a_project(tui, project, size, monkeypatch):
    for module in (start_screen, connect_form):
        monkeypatch.setattr(module, "serial_ports", list)
    user = tui(size=size)
    screens = {"start": user.text}
    screens["connect"] = user.click("Connect…").press("enter").text
    user = tui(project.name, size=size)
    screens["PAR"] = user.go_to("DRV-03").text
    screens["help"] = user.press("?").text
    screens["find"] = user.press("escape", "/").paste("lost").text
    screens["compare"] = user.press("escape", "c", "enter").wait_for("Stage all").text
    screens["guide"] = user.press("escape", "g").enter("network").text
    compare("project", size, screens)
