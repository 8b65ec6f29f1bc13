"""Edit, review, apply: over each kind of target, judged by what the drive or the file holds."""

import tomllib

from tests.support.projects import write_project
from tests.support.user import SIM

IP_CODES = ("COM-10", "COM-11", "COM-12", "COM-13")
FIELD_BUS = 4


def ip_in(memory):
    return ".".join(str(memory[code]) for code in IP_CODES)


def test_a_new_address_and_command_source_reach_the_simulated_drive(tui):
    user = tui(SIM)
    drive = user.drive
    assert user.sees("SIMULATED", "header")
    user.edit("COM-10", "192.168.1.105").edit("DRV-06", "field")
    user.wait_for("2 staged")
    user.press("a").wait_for("Write 2 values", "Fx/Rx-1 → Field Bus", "192.168.1.105")
    assert not drive.writes

    user.confirm()
    assert user.sees("read back") and user.sees("acknowledged") and user.sees("COM-94")
    assert drive.stored["DRV-06"] == FIELD_BUS
    assert ip_in(drive.active) == ip_in(drive.stored) == "192.168.1.105"
    assert (drive.saves, drive.updates) == (1, 1)
    user.press("escape").wait_for("No staged changes", "link ok")


def test_the_same_edit_over_modbus_rtu(tui, served):
    drive, link = served("rtu", timeout=5)
    user = tui(link)
    assert user.sees("LIVE", "header")
    user.edit("COM-10", "192.168.1.105").edit("DRV-06", "4").apply()
    assert drive.stored["DRV-06"] == FIELD_BUS
    assert ip_in(drive.active) == "192.168.1.105"
    assert (drive.saves, drive.updates) == (1, 1)


def test_over_modbus_tcp_the_screen_follows_the_drive_to_its_new_address(tui, served):
    drive, link = served("tcp", timeout=5)
    user = tui(link)
    user.edit("COM-10", "127.0.0.5").edit("DRV-06", "4").apply()
    assert drive.stored["DRV-06"] == FIELD_BUS
    assert ip_in(drive.active) == "127.0.0.5"
    user.press("escape").wait_for("127.0.0.5", "link ok", pane="header")
    user.edit("DRV-03", "7.5").apply()
    assert drive.stored["DRV-03"] == 75


def test_the_same_edit_on_a_project_keeps_its_comments(tui, tmp_path):
    path = write_project(tmp_path / "pump.toml", "rapienet", {"DRV-03": 5.0})
    path.write_text(before := "# behind the boiler\n" + path.read_text())
    user = tui(path)
    assert user.sees("OFFLINE", "header")
    user.edit("COM-10", "192.168.1.105").edit("DRV-06", "field")
    assert path.read_text() == before

    user.apply()
    assert path.read_text().startswith("# behind the boiler\n")
    saved = tomllib.loads(path.read_text())["parameters"]
    assert saved == {"DRV-03": 5.0, "DRV-06": "Field Bus", "ip": "192.168.1.105"}


def test_a_click_on_a_drawn_key_presses_it(tui):
    user = tui(SIM)
    user.click("MODE").wait_for("PAR →DRV", pane="keypad")
    user.click("Acc Time").click("PROG/ENT").wait_for("D:20.0", pane="keypad")
    user.click("▲").click("PROG/ENT").wait_for("*20.1", pane="keypad")
