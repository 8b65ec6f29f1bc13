"""Files from the first release, which every later one must open. Never regenerate them."""

from pathlib import Path

import pytest

from keypad_tui.jobs.journal_entries import journal_folder
from keypad_tui.project.reading import load_project

FIXTURES = Path(__file__).parent / "fixtures" / "format-1"


def test_a_project_and_its_base(keypad):
    project = load_project(FIXTURES / "pump.toml")
    assert keypad("check", project.path).code == 0
    assert (project.name, project.link) == ("Pump 3", "rtu://COM3?id=1")
    addresses = [192, 168, 1, 105, 255, 255, 0, 0]
    assert project.wanted().words == {
        **{"DRV-03": 75, "DRV-04": 125, "DRV-06": 4, "COM-31": 0x000A},
        **{"DRV-96": 0, "DRV-97": 0, "DRV-98": 7},
        **{f"COM-{number}": word for number, word in enumerate(addresses, start=10)},
    }


def test_a_backup_restores_a_drive(keypad, served):
    backup = load_project(FIXTURES / "backup.toml")
    assert (backup.name, backup.size, backup.complete) == ("냉각수 펌프", "7.5 kW", True)
    words = backup.wanted().words
    assert len(words) == 1159
    expected = {"DRV-03": 200, "DRV-06": 1, "DRV-11": 1000, "COM-13": 101, "COM-31": 0x000A}
    assert {code: words[code] for code in expected} == expected
    drive, link = served("rtu+tcp", timeout=5)
    drive.preset(dict.fromkeys(expected, 3))
    run = keypad("apply", backup.path, link, "--yes")
    assert run.code == 0, run.text
    assert {code: drive.stored[code] for code in expected} == expected


@pytest.fixture
def journal():
    journal_folder().mkdir(parents=True)
    for path in (FIXTURES / "journal").iterdir():
        (journal_folder() / path.name).write_bytes(path.read_bytes())


def test_a_journal_with_a_whole_entry_and_a_torn_one(keypad, journal):
    log = keypad("log", "--json").json
    assert [(entry["user"], entry["status"]) for entry in log] == [
        ("technician", "done"),
        ("technician", "interrupted"),
    ]
    changes = [change for entry in log for change in entry["changes"]]
    assert [(c["code"], c["old_raw"], c["new_raw"], c["outcome"]) for c in changes] == [
        ("DRV-03", 200, 50, "done"),
        ("DRV-04", 300, 60, "done"),
        ("COM-13", 101, 7, "done"),
        ("DRV-11", 1000, 300, "done"),
        ("DRV-12", 200, 60000, "refused"),
    ]


def test_an_apply_from_that_journal_is_taken_back(keypad, served, journal):
    drive, link = served("rtu+tcp", timeout=5)
    drive.preset({"DRV-03": 50, "DRV-04": 60, "COM-13": 7})
    assert keypad("undo", link, "--id", "4e2340", "--yes").code == 0
    assert (drive.stored["DRV-03"], drive.stored["DRV-04"], drive.active["COM-13"]) == (
        200,
        300,
        101,
    )
