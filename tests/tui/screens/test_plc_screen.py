from tests.support.user import SIM


def told(user):
    """The test's terminal draws no pop-up messages."""
    return str(user.app.session.panel.notice)


def test_the_pretend_plc_runs_the_motor_by_key_and_by_click(tui):
    user = tui(SIM).wait_loaded().press("p").wait_for("Set DRV-06 to Field Bus", "not seen")
    user.press("s").wait_for("Run Command 0x0001", "Send 0x0002 in word 2.")
    user.press("down").wait_for("0 [1] Stop", "Read at 0h0111").snapshot("plc")
    user.click("PLC fwd").wait_for("1 [1] Forward", "Nothing: the motor runs")
    assert (user.drive.motion.motor.target, list(user.drive.writes)) == (30, [])
    user.press("n").wait_for("Modbus TCP is assumed", "0x0001 in 0h0006 stops it")
    user.press("o").wait_for("FX forward run").press("p").wait_for("PLC words")


def test_the_next_step_stays_in_view_below_the_longest_word(tui):
    user = tui("sim://is7?card=profibus&trip=Over Load").wait_loaded().press("p")
    user.wait_for("Status word").press("down", "down")
    user.wait_for("15 [0] Keypad local", "Set DRV-07", "0x6008 in word 1 to reset it.")


def test_a_drive_with_no_card_says_so(tui):
    user = tui("sim://is7?card=none").wait_loaded().press("p").wait_for("No fieldbus card")
    assert not user.sees("Pretend PLC")
    assert not user.press("?").sees("No fieldbus card")
    user.press("escape").wait_for("No fieldbus card")


def test_a_drive_on_a_link_is_only_watched(tui, served):
    drive, link = served("tcp", plc="stop", timeout=5)
    user = tui(link).wait_loaded().press("p").wait_for("Motor stopped")
    assert not user.press("s", "1").sees("Pretend PLC")
    assert not drive.running
    assert "no STOP was sent" in told(user.press("space"))
    drive.trip("Over Load")
    user.wait_for("Remove the cause of Over Load")
    assert not drive.writes


def test_a_derived_speed_names_the_unit_that_the_plc_uses(tui):
    user = tui("sim://is7?card=canopen&plc=forward").wait_loaded().press("p")
    user.wait_for("Target velocity").press("down").wait_for("In the card's word: 1 rpm, signed")


def test_space_stops_a_motor_that_the_run_keys_started(tui):
    user = tui(SIM).wait_loaded().press("k").wait_for("Arm the run keys?")
    user.press("y").wait_for("ARMED").enter("30").press("f")
    user.wait_until(lambda: user.drive.motion.direction)
    user.press("p").wait_for("PLC words", "Space STOP").press("space")
    user.wait_until(lambda: not user.drive.motion.direction)
    assert "no STOP was sent" not in told(user)
    assert not user.press("1").drive.plc.on
