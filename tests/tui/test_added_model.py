"""The screen on LS models other than the iS7."""

from tests.support.made_up import add_model


def test_a_model_that_the_user_added_is_edited_on_the_screen(tui):
    add_model()
    user = tui("sim://zx9")
    user.edit("RMP-02", "7.5")
    user.wait_for("Ramp Up")
    user.apply()
    assert user.drive.stored["RMP-02"] == 75


def test_a_sibling_with_no_profile_is_named_on_the_screen(tui, served):
    drive, link = served("tcp", timeout=2)
    drive.preset({"0h0300": 16})
    tui(link, wait=False).wait_for("This is an LS G100")
    assert not drive.writes
