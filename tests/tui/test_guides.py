"""Guided set-ups end in the ordinary review."""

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


def test_easy_start_takes_the_nameplate_the_ramps_and_the_sources(tui):
    user = tui(SIM).edit("CNF-61", "yes").enter("easy")
    fill(user, {"Motor poles": "99"})
    user.wait_for("BAS-11", "99", "48").press("escape")
    fill(user, {"Motor poles": "2", "Motor current": "12,5", "Acceleration time": "8"})
    fill(user, {"Run command from": "keypad", "Set frequency": "25"})
    finish(user, {"BAS-11": 2, "BAS-13": 125, "DRV-03": 80, "DRV-06": 0, "DRV-01": 2500})
    assert user.drive.updates == 0


def test_easy_start_for_a_50_hz_motor(tui):
    user = tui(SIM).press("g").enter("easy")
    fill(user, {"Motor frequency": "50", "Supply frequency": "50 Hz", "Highest frequency": "50"})
    finish(user, {"DRV-18": 5000, "DRV-20": 5000, "BAS-10": 1})


def test_the_network_guide_for_rapienet(tui):
    user = tui(SIM).press("g").enter("network")
    fill(user, {"IP address": "192.168.1.50", "Words to the PLC": "5"})
    assert user.sees("word 2") and not user.sees("word 3")
    fill(user, {"word 2": "0x0310"})
    finish(user, {"COM-13": 50, "COM-23": 5, "COM-32": 0x0310, **HANDED_TO_THE_PLC})
    assert (user.drive.active["COM-13"], user.drive.ram["COM-30"]) == (50, 2)


def test_the_network_guide_can_move_the_drive_to_another_subnet(tui):
    user = tui(SIM).press("g").enter("network")
    fill(user, {"IP address": "10.1.2.3", "Subnet mask": "255.255.0.0", "Gateway": "10.1.0.1"})
    finish(user, {"COM-10": 10, "COM-13": 3, "COM-16": 0, "COM-18": 10})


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
