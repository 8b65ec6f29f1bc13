import subprocess
import sys
from pathlib import Path

import pytest

CAN, OTHER_CAN = (f"canopen://virtual?channel={name}&id=" for name in "ab")
LINE, OTHER_LINE = "rtu://COM3?id=", "rtu://COM4?id="
IP = 'ip = "10.0.0.5"'

# No link here is ever opened: check reads files only.
CLASHES = {
    "ip": ("rapienet", ("", IP), ("", IP), "IP address 10.0.0.5"),
    "ip of a link": ("rapienet", (LINE + "1", IP), ("tcp://10.0.0.5",), "IP address 10.0.0.5"),
    "node": ("canopen", (CAN + "1", "COM-07 = 2"), (CAN + "2",), "CANopen node id 2"),
    "node, bus unknown": ("canopen", ("", "COM-07 = 1"), ("", "COM-07 = 1"), "node id 1"),
    "profibus": ("profibus", ("", "COM-07 = 4"), ("", "COM-07 = 4"), "PROFIBUS station 4"),
    "rapienet": ("rapienet", ("", "COM-07 = 4"), ("", "COM-07 = 4"), "RAPIEnet station 4"),
    "station": ("none", (LINE + "2", "COM-01 = 1"), (LINE + "1",), "RS-485 station 1"),
    "one drive": ("none", ("COM3",), ("rtu://com3?id=1&baud=9600",), "one drive"),
    "one card": ("rapienet", ("10.0.0.5",), ("enip://10.0.0.5",), "one drive"),
}
NO_CLASHES = {
    "other ip": ("rapienet", ("tcp://10.0.0.5", IP), ("tcp://10.0.0.6", 'ip = "10.0.0.6"')),
    "other bus": ("canopen", (CAN + "2", "COM-07 = 2"), (OTHER_CAN + "2", "COM-07 = 2")),
    "other line": ("none", (LINE + "2", "COM-01 = 2"), (OTHER_LINE + "2", "COM-01 = 2")),
    "gateway": ("none", ("tcp://10.0.0.5?id=1",), ("tcp://10.0.0.5?id=2",)),
    "tunnels": ("rapienet", ("tcp://127.0.0.1:5021",), ("tcp://127.0.0.1:5022",)),
    "unused ports": (
        "rapienet",
        ("tcp://10.0.0.5", "COM-01 = 1", "COM-07 = 10"),
        ("tcp://10.0.0.6", "COM-01 = 1", "COM-07 = 10"),
    ),
}


@pytest.mark.parametrize(("card", "a", "b", "words"), CLASHES.values(), ids=CLASHES)
def test_a_clash_is_an_error_that_names_both_files(keypad, project, card, a, b, words):
    project("a", *a, card=card)
    project("b", *b, card=card)
    run = keypad("check", "plant")
    assert run.code == 2
    assert any(all(x in line for x in (words, "a.toml", "b.toml")) for line in run.text.split("\n"))


@pytest.mark.parametrize(("card", "a", "b"), NO_CLASHES.values(), ids=NO_CLASHES)
def test_equal_numbers_on_different_wires_do_not_clash(keypad, project, card, a, b):
    project("a", *a, card=card)
    project("b", *b, card=card)
    run = keypad("check", "plant")
    assert (run.code, "clash" in run.text) == (0, False), run.text


def test_a_base_is_no_drive_and_its_mistake_is_shown_once(keypad, project):
    Path("plant/common.toml").write_text("format = 1\n[parameters]\nDRV-03 = 9999\n")
    for name in "ab":
        project(name, "sim://is7", top='extends = "common.toml"')
    run = keypad("check", "plant", "--json")
    assert [drive["name"] for drive in run.json["drives"]] == ["a", "b"]
    assert [(Path(p["file"]).name, p["line"]) for p in run.json["problems"]] == [("common.toml", 3)]


def test_an_extended_project_with_a_link_is_still_a_drive(keypad, project):
    project("a", "sim://is7")
    project("b", "sim://is7", top='extends = "a.toml"')
    assert len(keypad("check", "plant", "--json").json["drives"]) == 2


def test_a_broken_file_hides_no_other(keypad, project):
    Path("plant/a.toml").write_bytes(b"\xff\x00 not toml")
    project("b", "sim://is7")
    project("c", "rtu://COM3?id=999")
    run = keypad("check", "plant", "--json")
    assert (run.code, [drive["ok"] for drive in run.json["drives"]]) == (2, [False, True, False])


def test_an_empty_folder_is_an_error(keypad, project):
    run = keypad("check", "plant")
    assert (run.code, "holds no project" in run.text) == (2, True)


def test_checking_one_file_loads_no_folder_code(project):
    script = (
        "import atexit, sys; from keypad_tui.cli.main import main;"
        "atexit.register(lambda: print([m for m in sys.modules if '.plant' in m])); main()"
    )
    command = [sys.executable, "-c", script, "check", project("a")]
    assert subprocess.check_output(command, text=True).endswith("[]\n")
