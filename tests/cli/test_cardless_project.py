"""A project that was made with no card, on a drive that has one."""

from pathlib import Path

from tests.support.projects import write_project


def test_it_is_applied_unless_it_sets_a_code_of_the_card(keypad, served):
    drive, link = served("tcp", timeout=5)
    write_project("pump.toml", "none", {"DRV-03": 5, "COM-13": 0})
    run = keypad("apply", "pump.toml", link, "--yes")
    assert run.code == 3 and "sets COM-13" in run.stderr and not drive.writes

    write_project("pump.toml", "none", {"DRV-03": 5})
    assert keypad("apply", "pump.toml", link, "--yes").code == 0
    assert drive.stored["DRV-03"] == 50


def test_a_backup_leaves_the_card_as_it_is(keypad, served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"DRV-03": 77})
    card = {code: drive.stored[code] for code in ("COM-10", "COM-13", "COM-14")}
    keypad("backup", "sim://is7?card=none", "old.toml")
    run = keypad("apply", "old.toml", link, "--yes")
    assert run.code == 0 and "stay as they are" in run.stdout + run.stderr
    assert drive.stored["DRV-03"] == 200 and card.items() <= drive.stored.items()

    path = Path("old.toml")
    path.write_text(path.read_text("utf-8").replace("COM-13 = 0", "COM-13 = 9"), "utf-8")
    assert "sets COM-13" in keypad("apply", "old.toml", link, "--yes").stderr
