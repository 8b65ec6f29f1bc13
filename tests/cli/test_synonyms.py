"""Words and options that people bring from other tools."""

import pytest

from tests.support.projects import write_project


def test_restore_compare_status_and_help_work(keypad, served):
    drive, link = served("tcp", timeout=5)
    write_project("pump.toml", "rapienet", {"DRV-03": 5})
    assert keypad("status", link, "--json").json["model"] == "is7"
    assert keypad("compare", "pump.toml", link).code == 1
    assert keypad("restore", link, "pump.toml", "--yes").code == 0
    assert drive.stored["DRV-03"] == 50
    assert keypad("restore", "pump.toml", link).code == 0
    assert keypad("help").stdout == keypad("--help").stdout
    assert keypad("help", "restore").stdout == keypad("apply", "--help").stdout
    assert "--help" in keypad("help", "profile", "show").stdout


@pytest.mark.parametrize(
    ("arguments", "drive"),
    [
        ("info COM7 --baud 19200 --id=2", '"rtu://COM7?baud=19200&id=2"'),
        ("--id 4 get lsbus://COM7 DRV-03", '"lsbus://COM7?id=4"'),
        ("info --port COM7 --slave 3", '"rtu://COM7?id=3"'),
        ("info COM7 --id 999", '"rtu://COM3?id=2&baud=19200"'),
    ],
)
def test_a_link_option_is_shown_in_its_place(keypad, arguments, drive):
    run = keypad(*arguments.split())
    assert run.code == 2 and drive in run.stderr
