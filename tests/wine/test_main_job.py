"""Set, back up, restore, undo and move a drive, by commands and on the screen."""

import pytest

from tests.wine import screen_steps as steps

pytestmark = pytest.mark.parametrize("launcher", ["from_zip", "from_wheel"], indirect=True)

BACKUP = "펌프 3.toml"


def address_in(memory):
    return ".".join(str(memory[f"COM-{number}"]) for number in range(10, 14))


def do_the_main_job(keypad, drive, link):
    assert "read back" in keypad("set", link, "DRV-03=5", "--yes").text
    assert (drive.stored["DRV-03"], drive.saves) == (50, 1)

    backed_up = dict(drive.stored)
    assert keypad("backup", link, BACKUP, "--json").json["complete"]
    drive.preset({"DRV-03": 70, "DRV-04": 80})
    keypad("apply", BACKUP, "--yes")
    assert drive.stored == backed_up

    keypad("undo", link, "--yes")
    assert (drive.stored["DRV-03"], drive.stored["DRV-04"]) == (70, 80)

    moved = keypad("set", link, "ip=127.0.0.2", "--yes", "--json")
    assert (address_in(drive.active), drive.updates) == ("127.0.0.2", 1)
    return moved.json["link"]


def test_over_a_com_port(keypad, drive_on_com13):
    assert "COM13" in do_the_main_job(keypad, drive_on_com13, "COM13")


def test_over_modbus_tcp(keypad, served):
    assert "127.0.0.2" in do_the_main_job(keypad, *served("tcp", timeout=10))


def test_the_tour_in_the_demo(console):
    screen = console("demo").follow(steps.CONNECTED + steps.TOUR + steps.TOUR_UNDO)
    assert screen.send(steps.QUIT).wait_exit() == 0
