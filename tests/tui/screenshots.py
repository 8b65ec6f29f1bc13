"""Redraws screenshots/ from the running app. Run it as `make screenshots`."""

import contextlib
import io
import os
import re
import tempfile
import time
from pathlib import Path

from rich.console import Console
from rich.segment import Segment, Segments

from keypad_tui.tui.widgets.theme import NAMED_COLOURS
from tests.support.user import User

FOLDER = Path(__file__).resolve().parents[2] / "screenshots"
SMALL, WIDE = (80, 24), (140, 40)


def watch(user, seconds):
    end = time.monotonic() + seconds
    user.wait_until(lambda: time.monotonic() > end)


def save(user, name):
    watch(user, 0.5)  # until the key that was pressed last is no longer lit
    console = Console(width=user.app.size.width, record=True, file=io.StringIO())
    console.print(Segments(each for strip in user.strips for each in (*strip, Segment.line())))
    svg = console.export_svg(title="keypad", theme=NAMED_COLOURS, unique_id="keypad")
    # No web font, so that the picture needs no network. Spaces must count for every renderer.
    svg = re.sub(r"\s*@font-face \{.*?\}|\s*<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg xml:space="preserve" letter-spacing="-0.108" ', 1)
    (FOLDER / f"{name}.svg").write_text(svg, encoding="utf-8")
    print(name)


def main_job():
    with User("sim://is7", SMALL) as user:
        user.wait_loaded().edit("DRV-03", "5").edit("DRV-06", "Field Bus")
        user.edit("COM-13", "105").go_to("DRV-04").press("enter", "left", "left", "down")
        save(user, "edit")
        user.press("escape", "a").wait_for("y Apply")
        save(user, "review")


def easy_start():
    with User("sim://is7?card=canopen", SMALL) as user:
        user.wait_loaded().press("g", "enter")
        for value in ("7.5", "400", "14.8", "50", "1450"):
            user.enter(value)
        save(user, "guide")
        user.submit().confirm().press("escape", "escape", "c", "enter").wait_for("Stage all")
        save(user.press("enter", "down"), "compare")


def running():
    with User("sim://is7", WIDE) as user:
        user.wait_loaded().drive.preset({"DRV-03": 120})
        user.press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED")
        user.enter("30").press("f")
        watch(user, 20)
        save(user, "running")


def trip():
    with User("sim://is7", SMALL) as user:
        user.wait_loaded().drive.preset({"DRV-01": 3000})
        user.drive.set_terminal("P1", "on")
        watch(user, 20)
        user.drive.trip("Over Load")
        save(user.wait_for("Likely cause"), "trip")
        save(user.press("t").wait_for("Trend:"), "trend")


def live_pages():
    with User("sim://is7", SMALL) as user:
        user.wait_loaded().drive.preset({"DRV-07": 3})
        user.drive.set_terminal("P1", "on")
        user.app.session.poller.read_everything()
        save(user.wait_loaded().press("o").wait_for("no signal", "ON"), "terminals")
    with User("sim://is7?plc=forward", SMALL) as user:
        user.wait_loaded().press("p").wait_for("the motor runs")
        save(user, "plc")


def others():
    with User("sim://f7?card=si-p1", SMALL, card="si-p1") as user:
        save(user.wait_loaded().edit("C1-01", "4.5"), "yaskawa")
    with User("sim://is7", SMALL) as user:
        save(user.wait_loaded().press("d").wait_for("Cause"), "doctor")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    os.environ["COLORTERM"] = "truecolor"
    for scene in (main_job, easy_start, running, trip, live_pages, others):
        with tempfile.TemporaryDirectory() as home, contextlib.chdir(home):
            os.environ["KEYPAD_HOME"] = home
            scene()
