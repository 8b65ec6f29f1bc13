from tests.support.user import SIM


def test_the_simulated_terminals_run_the_motor_by_key_and_by_click(tui):
    user = tui(SIM).wait_loaded()
    user.drive.preset({"DRV-07": 3})
    motor = user.drive.motion.motor
    user.press("o").wait_for("P1 forward is OFF", "I1 0.0 mA, no signal", "stopped 0.00 Hz")
    user.snapshot("terminals")
    user.click("speed reference").press(*["right"] * 8).wait_for("12.0 mA 50 %")
    user.press("pageup", "enter").wait_for("P1 FX forward run ON", "Relay 2 Run ON")
    assert motor.target == 30
    user.click("BX output block").wait_for("ON stops the motor", "tripped")
    assert (motor.hertz, list(user.drive.writes)) == (0, [])


def test_a_drive_on_a_link_is_only_watched(tui, served):
    drive, link = served("tcp", timeout=5)
    user = tui(link).wait_loaded().press("o").wait_for("P2 RX reverse run OFF")
    assert not user.press("enter").click("FX forward run").sees("Switch", pane="hints")
    drive.set_terminal("P2", "on")
    user.wait_for("P2 RX reverse run ON", "P1 FX forward run OFF")
    user.press("escape").wait_for("Run from terminals P2 reverse is ON")
    assert not drive.writes
