"""A drive that is half written, or holds unsaved values, on the screen."""

import pytest

from keypad_tui.sim.faults import HangUp
from tests.support.user import SIM


def lose_the_link_at_write(drive, nth):
    """The link stays down until the result is called."""
    write, read = drive.write, drive.read

    def check_link():
        if len(drive.writes) >= nth:
            raise HangUp

    drive.write = lambda *request: (check_link(), write(*request))[1]
    drive.read = lambda *request: (check_link(), read(*request))[1]

    def restore():
        del drive.write, drive.read

    return restore


@pytest.mark.parametrize(("key", "words"), [("a", (50, 60)), ("u", (200, 300))])
def test_one_key_finishes_or_undoes_an_apply_that_lost_its_link(tui, key, words):
    user = tui(SIM).edit("DRV-03", "5").edit("DRV-04", "6")
    restore = lose_the_link_at_write(user.drive, 1)
    user.apply().wait_for("a Finish this apply", "u Undo this apply", pane="hints")
    assert user.sees("HALF WRITTEN", "header") and not user.sees("CNF-48")
    restore()
    user.catch_up().press(key).confirm().wait_gone("HALF WRITTEN", "header")
    assert (user.drive.stored["DRV-03"], user.drive.ram["DRV-04"]) == words


@pytest.mark.parametrize("place", ["notice", "doctor"])
def test_a_drive_that_a_command_left_half_written_is_marked(tui, served, keypad, place):
    drive, link = served("rtu+tcp", card="none", timeout=5)
    restore = lose_the_link_at_write(drive, 1)
    assert keypad("set", link, "DRV-03=5", "DRV-04=6", "--yes").code == 4
    restore()
    user = tui(link).wait_for("Finish it (a)", "Undo it (u)")
    if place == "doctor":
        user.press("escape").wait_for("HALF WRITTEN", pane="header")
        user.command("doctor").wait_for("The drive is half written")
    user.press("a").confirm().wait_gone("HALF WRITTEN", "header")
    assert (drive.stored["DRV-03"], drive.stored["DRV-04"]) == (50, 60)


def test_the_undo_of_an_unsaved_apply_saves_when_told_to(tui):
    user = tui(SIM).edit("DRV-03", "5")
    user.press("a").wait_for("s Don't save").press("s").wait_for("s Save too").confirm()
    user.wait_for("NOT SAVED", pane="header")
    user.press("u").wait_for("s Save too").press("s").wait_for("s Don't save").confirm()
    assert (user.drive.saves, user.drive.stored["DRV-03"]) == (1, 200)
    assert not user.catch_up().sees("NOT SAVED")
