"""The review, while it waits for COM-94 on the drive's own keypad."""

from tests.support.motors import READY_TO_RUN, run_commands
from tests.support.user import SIM


def test_it_shows_the_keys_and_waits_until_escape_or_the_new_address(tui):
    user = tui(f"{SIM}&refuse=update")
    user.drive.preset(READY_TO_RUN)
    user.press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED", pane="header")
    user.edit("COM-13", "105").press("a").wait_for("Write 1 value").press("y").wait_for(
        "Press MODE", "Stop waiting"
    )
    user.snapshot("keypad-wait")
    user.press("escape").wait_for("Incomplete", "done Verify")
    user.press("a").wait_for("Finish the last apply", "Send").press("y").wait_for("Stop waiting")
    earlier = len(run_commands(user.drive))
    user.press("space").wait_until(lambda: len(run_commands(user.drive)) > earlier, "the stop")
    user.press("k").wait_for("Done", "on the keypad, as the new address proves")
    assert user.drive.active["COM-13"] == 105
