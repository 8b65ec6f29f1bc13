"""Redraws screenshots/ from the running app. Run it as `make screenshots`."""

import contextlib
import io
import os
import re
import tempfile
from pathlib import Path

from rich.console import Console
from rich.segment import Segment, Segments

from keypad_tui.tui.widgets.theme import NAMED_COLOURS
from tests.support.user import User

FOLDER = Path(__file__).resolve().parents[2] / "screenshots"
SMALL, WIDE = (80, 24), (140, 40)


def save(user, name):
    keypad = user.app.session and user.app.session.keypad
    user.wait_until(lambda: not (keypad and keypad.lit))
    console = Console(width=user.app.size.width, record=True, file=io.StringIO())
    console.print(Segments(each for strip in user.strips for each in (*strip, Segment.line())))
    svg = console.export_svg(title="keypad", theme=NAMED_COLOURS, unique_id="keypad")
    # No web font, so that the picture needs no network. Spaces must count for every renderer.
    svg = re.sub(r"\s*@font-face \{.*?\}|\s*<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg xml:space="preserve" letter-spacing="-0.108" ', 1)
    (FOLDER / f"{name}.svg").write_text(svg, encoding="utf-8")
    print(name)


def main_job():
    with User("sim://is7", WIDE) as user:
        user.wait_loaded().edit("DRV-03", "5").edit("DRV-06", "Field Bus")
        user.edit("COM-13", "105").press("down", "up")
        save(user, "keypad")
        user.resize(*SMALL).go_to("DRV-04").press("enter", "left", "left", "down")
        save(user, "edit")
        user.press("escape", "a").wait_for("y Apply")
        save(user, "review")
        user.confirm()
        save(user, "applied")


def finding_and_guides():
    with User("sim://is7?card=canopen", SMALL) as user:
        save(user.wait_loaded().press("/").type("lost"), "find")
        user.press("escape", "g", "down", "enter").enter("12").press("down").enter("LS")
        save(user, "guide")
        user.press("end", "enter").confirm().press("escape", "c", "enter").wait_for("Stage all")
        save(user.press("enter", "down"), "compare")


def running():
    with User("sim://is7", WIDE) as user:
        user.wait_loaded().edit("DRV-03", "12").press("escape", "escape")
        user.press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED")
        user.enter("30").press("f")
        user.wait_until(lambda: user.app.session.data.sample_count > 30)
        save(user, "running")
        user.drive.trip("Over Load")
        save(user.resize(*SMALL).wait_for("Likely cause"), "trip")


def others():
    with User("sim://f7?card=si-p1", SMALL, card="si-p1") as user:
        save(user.wait_loaded().edit("C1-01", "4.5"), "yaskawa")
    with User("sim://is7", SMALL) as user:
        save(user.wait_loaded().press("d").wait_for("Mend:"), "doctor")
    with User(None, WIDE) as user:
        save(user, "start")


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for scene in (main_job, finding_and_guides, running, others):
        with tempfile.TemporaryDirectory() as home, contextlib.chdir(home):
            os.environ["KEYPAD_HOME"] = home
            scene()
