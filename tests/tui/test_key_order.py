"""Keys that are typed faster than the screen can follow, and the mouse."""

from tests.support.motors import READY_TO_RUN, is_stopping, run_commands
from tests.support.user import SIM


def keys(text):
    return [{"\r": "enter", " ": "space"}.get(each, each) for each in text]


def armed(tui):
    user = tui(SIM)
    user.drive.preset(READY_TO_RUN)
    return user.press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED")


def test_keys_typed_ahead_through_dialogs_arrive_in_order_and_start_nothing(tui):
    user = armed(tui).press(*keys("/freqref\r\rfield\r:discard\ru/cmdfreq\r\r12\r"))
    user.wait_for("2 staged", "DRV-07", "Field Bus", "12.00 Hz", pane="staged")
    assert not user.catch_up().drive.writes


def test_stop_goes_ahead_of_waiting_keys_and_overrules_a_start_among_them(tui):
    user = armed(tui).press("f").wait_for("RUNNING")
    user.press(*keys("/acc\rr m")).catch_up()
    assert is_stopping(user.drive) and run_commands(user.drive) == [2, 1]
    assert user.sees("CNF", "keypad")


def test_keys_typed_while_the_drive_is_opened_wait_for_its_keypad(tui, served):
    drive, link = served("tcp", timeout=20)
    with drive.lock:
        user = tui(link, wait=False).wait_for("Opening", "PROG/ENT")
        user.type_ahead(*keys("/PRT-12\r"))
    user.wait_for("PAR →PRT", "12 Lost Cmd Mode", pane="keypad")


def test_a_plan_with_a_danger_takes_a_click_and_never_enter(tui):
    user = tui(SIM).click("PAR").click("Cmd Source")
    user.click("PROG/ENT").click("Field Bus").click("a Apply").wait_for("DANGER", "y Apply")
    assert not user.press("enter").catch_up().drive.writes
    user.click("Write 1 value (y)").wait_for("Done").click("Back (Esc)").wait_for("PAR →DRV")
    assert user.drive.stored["DRV-06"] == 4


def test_a_double_click_on_the_selected_row_leaves_its_editor_open(tui):
    user = tui(SIM).wait_loaded().go_to("DRV-04")
    user.click((36, 8), times=2)
    assert user.app.on_keypad and user.app.session.panel.editor
