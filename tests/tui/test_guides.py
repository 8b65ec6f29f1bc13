"""Guided set-ups end in the ordinary review."""

from keypad_tui.model.problems import Level
from tests.support.user import SIM

HANDED_TO_THE_PLC = {"DRV-06": 4, "DRV-07": 8, "PRT-12": 2}


def fill(user, answers):
    for label, value in answers.items():
        user.fill(label, value)


def finish(user, expected):
    drive = user.drive
    user.submit().wait_for("Review", "y Apply")
    assert not drive.writes
    user.confirm()
    assert {code: drive.stored[code] for code in expected} == expected


def test_a_50_hz_pump_is_commissioned_from_its_nameplate_in_60_keys_with_no_warning(tui):
    user = tui(f"{SIM}&size=11")
    user.drive.preset({"DRV-14": 8, "BAS-11": 2})
    user.app.session.poller.read_everything()
    nameplate = ["7.5", "400", "14.8", "50", "1450"]
    lines = ["g", *nameplate, "", "400", "", "20", "", "10", "10", "two", "4-20"]
    keys = [key for line in lines for key in (*line, "enter")]
    user.wait_loaded().press(*keys).wait_for("4 poles, slip 50 rpm").snapshot("easy-start")
    user.press("enter").wait_for("Review", "y Apply")
    plan = user.app.screen.review.plan
    assert [each for each in plan.problems if each.level is not Level.NOTE] == []
    user.press("y").wait_for("Done").press("enter")
    user.wait_for("What to wire", "between P1 and CM", "plus to I1").snapshot("what-to-wire")
    assert len([*keys, "enter", "y", "enter"]) == 51
    expected = {
        "DRV-14": 7, "BAS-15": 400, "BAS-13": 148, "DRV-18": 5000, "BAS-11": 4, "BAS-12": 50,
        "BAS-10": 1, "BAS-19": 400, "PRT-40": 1, "ADV-24": 1, "ADV-25": 2000, "ADV-26": 5000,
        "DRV-20": 5000, "IN-01": 5000, "DRV-03": 100, "DRV-06": 1, "DRV-07": 3, "BAS-47": 5000,
    }  # fmt: skip
    assert {code: user.drive.stored[code] for code in expected} == expected


def test_easy_start_refuses_a_speed_that_does_not_fit_and_sets_up_three_wires(tui):
    user = tui(SIM).press("g").enter("easy")
    fill(user, {"Motor power": "11", "Motor speed": "1450"})
    user.wait_for("1450 rpm does not fit a 60 Hz motor").press("escape")
    fill(user, {"Motor speed": "1170", "Run command from": "3-wire", "Set frequency": "25"})
    user.submit().wait_for("y Apply")
    # The drive may reset the motor's data to suit the new power.
    assert user.app.screen.review.plan.later["BAS-13"] == 152
    user.confirm().press("escape").wait_for("normally closed, between P8 and CM")
    expected = {"DRV-14": 8, "BAS-11": 6, "BAS-12": 30, "IN-72": 14, "DRV-01": 2500, "ADV-24": 0}
    assert {code: user.drive.stored[code] for code in expected} == expected


def test_easy_start_on_a_yaskawa_drive(tui):
    user = tui("sim://f7?card=si-p1", card="si-p1").press("g").enter("easy")
    fill(user, {"Acceleration time": "8"})
    finish(user, {"C1-01": 80})


def test_the_network_guide_for_rapienet(tui):
    user = tui(SIM).press("g").enter("network")
    fill(user, {"IP address": "192.168.1.50", "Words to the PLC": "5"})
    assert user.sees("word 2") and not user.sees("word 3")
    fill(user, {"word 2": "0x0310"})
    finish(user, {"COM-13": 50, "COM-23": 5, "COM-32": 0x0310, **HANDED_TO_THE_PLC})
    assert (user.drive.active["COM-13"], user.drive.ram["COM-30"]) == (50, 2)


def test_the_network_guide_judges_a_new_ip_against_the_new_netmask(tui):
    user = tui(SIM).press("g").enter("network")
    fill(user, {"IP address": "224.1.2.3"})
    user.wait_for("multicast").press("escape")
    fill(user, {"IP address": "10.1.2.255"})
    user.submit().wait_for("broadcast address under netmask 255.255.255.0")
    fill(user, {"Subnet mask": "255.255.0.0", "Gateway": "10.1.0.1"})
    finish(user, {"COM-10": 10, "COM-13": 255, "COM-16": 0, "COM-18": 10})


def test_the_network_guide_for_canopen(tui):
    user = tui(f"{SIM}&card=canopen").press("g").enter("network")
    assert not user.sees("to the PLC, word")
    fill(user, {"Node id": "12", "Bit rate": "250 kbit/s", "Profile": "LS"})
    fill(user, {"to the PLC, word 4": "0x0310"})
    finish(user, {"COM-07": 12, "COM-10": 3, "COM-11": 1, "COM-34": 0x0310, **HANDED_TO_THE_PLC})
    assert user.drive.active["COM-07"] == 12


def test_the_network_guide_for_profibus_keeps_a_lost_command_action_that_is_set(tui):
    user = tui(f"{SIM}&card=profibus").edit("PRT-12", "free").press("g").enter("network")
    fill(user, {"Station address": "126"})
    user.wait_for("COM-07", "125").press("escape")
    fill(user, {"Station address": "7", "Words to the PLC": "4", "word 4": "0x0310"})
    finish(user, {"COM-07": 7, "COM-30": 4, "COM-34": 0x0310, **HANDED_TO_THE_PLC, "PRT-12": 1})
    assert user.drive.active["COM-07"] == 7


def test_a_guide_that_is_left_stages_nothing(tui, project):
    user = tui(project).press("g").enter("network")
    fill(user, {"IP address": "192.168.1.50"})
    user.press("escape").wait_for("No staged changes")


def test_a_drive_with_no_card_has_no_network_guide(tui):
    user = tui(f"{SIM}&card=none").press("g").wait_for("Easy Start")
    assert not user.sees("on the network")
