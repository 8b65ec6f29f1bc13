"""Codes that the drive refuses to give, on the screen."""

from keypad_tui.sim.drive import Reason, Refusal


def refuse(drive, code):
    read_word, refused = drive.read_word, drive.profile.parameter(code).address

    def read_or_refuse(address):
        if address == refused:
            raise Refusal(Reason.PROTECTED)
        return read_word(address)

    drive.read_word = read_or_refuse


def test_a_code_that_is_always_refused_leaves_the_screen_online(tui, served):
    drive, link = served("tcp", timeout=5)
    refuse(drive, "DRV-12")
    tui(link).wait_for("Could not read DRV-12").wait_for("link ok", pane="header")
