"""A parameter list on the screen."""

from pathlib import Path

LIST = "code;value\nDRV-03;7,5\n"


def test_a_list_opens_and_goes_to_a_drive(tui):
    Path("list.csv").write_text(LIST)
    user = tui("list.csv").press("w").enter("sim://is7")
    user.wait_for("Write from list.csv").confirm()
    assert user.drive.stored["DRV-03"] == 75


def test_edits_are_not_saved_into_a_list(tui):
    Path("list.csv").write_text(LIST)
    tui("list.csv").edit("DRV-04", "9").press("a").wait_for("A list is never changed").press("y")
    assert Path("list.csv").read_text() == LIST
