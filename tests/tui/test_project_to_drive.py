"""From a project on the screen to a drive, and a project that changes on disk meanwhile."""

from pathlib import Path

PUMP = """format = 1
[drive]
model = "is7"
card = "rapienet"
link = "sim://is7"
[parameters]
DRV-03 = 5.0
ip = "127.0.0.77"
"""


def test_an_open_project_is_applied_to_its_drive_which_can_keep_its_own_address(tui):
    Path("pump.toml").write_text(PUMP)
    user = tui("pump.toml").press("w").wait_for("sim://is7").press("enter")
    user.wait_for("Write from pump.toml", "127.0.0.77").press("o").wait_for("Write 1 value")
    user.confirm()
    assert user.drive.stored["DRV-03"] == 50
    assert user.drive.stored["COM-13"] == 101


def test_staged_edits_must_be_saved_before_a_project_goes_to_a_drive(tui):
    Path("pump.toml").write_text(PUMP)
    user = tui("pump.toml").edit("DRV-04", "9").press("w")
    assert user.sees("Save the staged edits")
    assert user.sees("OFFLINE")


def test_a_change_on_disk_is_kept_and_the_plan_is_shown_again(tui):
    path = Path("pump.toml")
    path.write_text(PUMP)
    user = tui("pump.toml").edit("DRV-04", "9").press("a").wait_for("Write 1 value")
    path.write_text(PUMP + "DRV-06 = 4  # by somebody else\n")
    user.press("y").wait_for("The file changed on disk")
    assert "DRV-04" not in path.read_text()
    user.confirm()
    assert "DRV-04 = 9.0" in path.read_text()
    assert "DRV-06 = 4  # by somebody else" in path.read_text()
