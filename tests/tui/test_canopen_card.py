"""The CANopen card's own settings and its trips, on the screen."""

import pytest

pytestmark = pytest.mark.posix


def test_guarding_is_set_a_trip_reset_and_the_history_cleared(tui, served):
    drive, link = served("canopen", card="canopen", timeout=5, trip="Over Heat")
    user = tui(link)
    assert "CAN-01" in user.app.session.data.values.words  # or a quick edit would be refused
    user.edit("CAN-01", "100").edit("CAN-02", "3").press("a")
    user.wait_for("Node guarding with no master trips the drive").confirm()
    user.wait_for("2 values written and read back").press("escape")
    assert not drive.saves
    user.command("Reset a trip").wait_for("Over Heat", "may start").press("y")
    user.wait_for("The drive reports no trip now")
    user.command("Clear the card's fault history").wait_for("has no undo").press("y")
    user.wait_for("reads back empty")
