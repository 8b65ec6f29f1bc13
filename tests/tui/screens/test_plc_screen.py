from tests.support.user import SIM


def test_the_pretend_plc_runs_the_motor_by_key_and_by_click(tui):
    user = tui(SIM).wait_loaded().press("p").wait_for("Set DRV-06 to Field Bus", "not seen")
    user.drive.preset({"DRV-06": 4, "DRV-07": 8, "COM-24": 5})
    user.press("3").wait_for("Run Command~ 0x0001", "Send 0x0002 in word 2.")
    user.press("down").wait_for("0 [1] Stop", "Read at 0h0111").snapshot("plc")
    user.click("PLC fwd").wait_for("1 [1] Forward", "Nothing: the motor runs")
    assert (user.drive.motion.motor.target, list(user.drive.writes)) == (30, [])


def test_a_drive_on_a_link_is_only_watched(tui, served):
    drive, link = served("tcp", plc="stop", timeout=5)
    user = tui(link).wait_loaded().press("p").wait_for("Motor stopped")
    assert not user.press("1").sees("Pretend PLC")
    assert not drive.running
    drive.trip("Over Load")
    user.wait_for("Remove the cause of Over Load")
    assert not drive.writes
