"""The screen over LS INV 485."""

import pytest

from keypad_tui.links.address import parse_drive
from tests.support.motors import READY_TO_RUN

pytestmark = pytest.mark.posix


def test_the_form_connects_and_the_run_keys_start_and_stop_the_motor(tui, served):
    drive, link = served("lsbus")
    drive.preset({**READY_TO_RUN, "DRV-06": 3})  # commands come from the RS-485 port
    port = parse_drive(link).target
    user = tui().wait_for("Connect…").click("Connect…").wait_for("Station id")
    user.enter("LS INV 485").paste(port).press("pagedown")
    user.wait_for(f"lsbus://{port}").press("enter").wait_for("LIVE", "link ok")
    assert not drive.writes
    user.press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED", pane="header")
    user.press("f").wait_until(lambda: drive.motion.direction, "the motor to start")
    user.press("space").wait_until(lambda: not drive.motion.direction, "the stop")
