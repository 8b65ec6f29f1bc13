"""What users stored with release 0.1.0 opens, whole, and means what it meant."""

import shutil
from pathlib import Path

import pytest

from tests.released import survey
from tests.released.survey import SAMPLES, install_journal, install_overlay, recorded

KILLED = "20261223T061811.710136-a6f8f8"


def raw_words(keypad, target, *codes):
    return [value["raw"] for value in keypad("get", target, *codes, "--json").json.values()]


@pytest.mark.parametrize("name", survey.PROJECTS)
def test_a_project_holds_the_words_that_it_held(keypad, name):
    if overlay := survey.PROJECTS[name]:
        install_overlay(overlay)
    words = recorded("words")[name]
    assert keypad("check", SAMPLES / name).code == 0
    assert survey.words_of(keypad, name, words) == words


@pytest.mark.parametrize(
    ("name", "model", "expected"),
    [
        ("backup.toml", "is7", {"DRV-03": 200, "DRV-06": 1, "COM-13": 101, "COM-31": 0x000A}),
        ("backup-f7.toml", "f7", {"C1-01": 65, "b1-01": 2}),
    ],
)
def test_a_backup_restores_a_drive(keypad, served, name, model, expected):
    drive, link = served("rtu+tcp", model, timeout=1)
    drive.preset(dict.fromkeys(expected, 3))
    run = keypad("apply", SAMPLES / name, link, "--yes")
    assert run.code == 0, run.text
    assert {code: drive.stored[code] for code in expected} == expected


def test_a_project_can_still_be_edited_and_keeps_its_comments(keypad):
    for name in ("pump.toml", "common.toml"):
        shutil.copy(SAMPLES / name, name)
    assert keypad("set", "pump.toml", "DRV-03=9", "--yes").code == 0
    assert raw_words(keypad, "pump.toml", "DRV-03", "DRV-04") == [90, 125]
    assert "# optional" in Path("pump.toml").read_text("utf-8")


def test_a_plant_names_its_drives_and_their_links(keypad):
    run = keypad("check", SAMPLES / "plant", "--json")
    assert run.code == 0
    assert {drive["name"]: drive["link"] for drive in run.json["drives"]} == recorded("plant")


def test_an_overlay_corrects_what_it_corrected(keypad):
    install_overlay("overlay.toml")
    old = recorded("overlay")
    shown = keypad("profile", "show", *(each["code"] for each in old), "--json").json["parameters"]
    assert [{key: new[key] for key in old[0]} for new in shown] == old
    assert keypad("get", "sim://is7", "DRV-02", "--json").json["DRV-02"]["name"] == ""


def test_an_exported_table_is_imported(keypad):
    assert keypad("profile", "import", SAMPLES / "table.csv").code == 0
    assert keypad("get", "sim://is7", "Panel Fan", "--json").json["DRV-97"]["value"] == "Off"


def test_a_journal_with_a_whole_entry_a_torn_one_and_an_unfinished_one(keypad):
    install_journal()
    log = keypad("log", "--json").json
    assert [(entry["user"], entry["status"], entry["unfinished"]) for entry in log] == [
        ("technician", "done", False),
        ("technician", "interrupted", False),
        ("technician", "interrupted", True),
    ]
    changes = [change for entry in log for change in entry["changes"]]
    assert [(c["code"], c["old_raw"], c["new_raw"], c["outcome"]) for c in changes] == [
        ("DRV-03", 200, 50, "done"),
        ("DRV-04", 300, 60, "done"),
        ("COM-13", 101, 7, "done"),
        ("DRV-11", 1000, 300, "done"),
        ("DRV-12", 200, 60000, "refused"),
        ("DRV-03", 200, 90, "done"),
        ("DRV-04", 300, 110, "unknown"),
        ("DRV-11", 1000, 1200, "not sent"),
    ]


def test_an_apply_from_that_journal_is_taken_back(keypad, served):
    install_journal()
    drive, link = served("rtu+tcp", timeout=1)
    drive.preset({"DRV-03": 50, "DRV-04": 60, "COM-13": 7})
    assert keypad("undo", link, "--id", "4e2340", "--yes").code == 0
    assert [drive.stored["DRV-03"], drive.stored["DRV-04"]] == [200, 300]
    assert drive.active["COM-13"] == 101


def test_the_unfinished_apply_is_announced_and_taken_back(keypad, served):
    drive, link = served("rtu+tcp", timeout=1)
    drive.preset({"DRV-03": 90, "DRV-04": 110})
    # The simulator has another port today.
    entry = install_journal() / f"{KILLED}.jsonl"
    entry.write_bytes(
        entry.read_bytes().replace(b"rtu+tcp://127.0.0.1:42101?id=1&timeout=5", link.encode())
    )
    assert "a6f8f8" in keypad("info", link).stderr
    assert keypad("undo", link, "--yes").code == 0
    assert raw_words(keypad, link, "DRV-03", "DRV-04") == [200, 300]
    assert "a6f8f8" not in keypad("info", link).stderr
