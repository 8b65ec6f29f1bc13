"""The exit codes and JSON keys here are released: scripts depend on them."""

import re
import tomllib
from pathlib import Path

import pytest

SIM = "sim://is7"
QUICK_SIM = "sim://is7?restart=0&timeout=0.3"


def test_info(keypad):
    run = keypad("info", "sim://is7?card=canopen&trip=Over Load", "--json")
    expected = {
        "model": "is7", "card": "canopen", "size": "7.5 kW", "firmware": "1.40",
        "card_version": "3.20", "address_offset": -1, "state": "tripped", "running": False,
        "slots": ["CANopen", "None", "None"], "trips": ["Over Load"], "warnings": [],
    }  # fmt: skip
    assert run.code == 0
    assert expected.items() <= run.json.items()
    assert "RAPIEnet+, version 3.20" in keypad("info", SIM).stdout


def test_an_unknown_card_is_told_and_can_be_named(keypad):
    drive = "sim://is7?card=canopen&slots=no"
    unknown = keypad("get", drive, "COM-10", "--json")
    assert (unknown.code, unknown.json["COM-10"]["value"]) == (0, 0)
    assert "--card" in unknown.stderr
    named = keypad("get", drive, "COM-10", "--json", "--card", "canopen")
    assert (named.json["COM-10"]["value"], named.stderr) == ("1 Mbit/s", "")


def test_get(keypad):
    values = keypad("get", f"{SIM}?unused=refuse", "drv-3", "ip", "DRV-98", "CNF-01", "--json").json
    assert values["DRV-03"] == {
        "name": "Acc Time", "meaning": "", "value": 20.0, "raw": 200, "unit": "s",
        "text": "20.0 s", "source": "drive", "evidence": "manual", "hidden": False,
        "value_evidence": "manual",
    }  # fmt: skip
    assert (values["ip"]["value"], values["ip"]["raw"]) == ("192.168.1.101", [192, 168, 1, 101])
    assert (values["DRV-98"]["source"], values["DRV-98"]["value"]) == ("absent", None)
    assert (values["CNF-01"]["source"], values["CNF-01"]["value"]) == ("unreachable", None)


def test_get_marks_what_no_manual_confirms(keypad):
    codes = [line.split("  ")[0] for line in keypad("get", SIM, "DRV").stdout.splitlines()]
    assert {"DRV-03", "DRV-20 [~]", "DRV-02 [?]"} <= set(codes)


def test_set(keypad):
    run = keypad("set", SIM, "DRV-03=5", "--yes", "--json")
    assert (run.code, run.json["ok"], run.json["changed"]) == (0, True, True)
    assert run.json["changes"] == [
        {
            "code": "DRV-03", "name": "Acc Time", "old": 20.0, "new": 5.0, "old_raw": 200,
            "new_raw": 50, "evidence": "manual", "value_evidence": "manual", "outcome": "done",
            "detail": "",
        }
    ]  # fmt: skip
    assert run.json["steps"] == [{"step": "save", "outcome": "acknowledged", "detail": ""}]


def test_set_with_nobody_to_ask_shows_the_plan_and_writes_nothing(keypad, served):
    drive, link = served("tcp", timeout=2)
    run = keypad("set", link, "DRV-03=5")
    assert run.code == 1
    assert "20.0 s  →  5.0 s" in run.stdout
    assert keypad("set", link, "DRV-03=5", "--yes", "--read-only").code == 2
    assert keypad("update", link).code == 1
    assert not drive.writes


def test_update(keypad):
    run = keypad("update", QUICK_SIM, "--yes", "--json")
    steps = [(step["step"], step["outcome"]) for step in run.json["steps"]]
    assert (run.code, steps) == (0, [("update", "acknowledged"), ("reconnect", "done")])


@pytest.mark.parametrize(
    ("code", "arguments"),
    [
        (0, ["set", SIM, "DRV-03=20"]),
        (1, ["set", SIM, "DRV-03=5"]),
        (2, ["set", SIM, "DRV-03=601", "--yes"]),
        (2, ["set", SIM, "DRV-03", "--yes"]),
        (2, ["set", SIM, "COM-94=Yes", "--yes"]),
        (2, ["get", SIM, "DRV-O3"]),
        (2, ["get", "sim://is7?card=canopen", "ip"]),
        (2, ["get", "missing.toml", "DRV-03"]),
        (2, ["info", "missing.toml"]),
        (2, ["info", "sim://is7?unused=maybe"]),
        (2, ["info", SIM, "--card", "devicenet"]),
        (2, ["new", "a.toml", "--model", "s100"]),
        (2, ["new", "a.toml", "--link", "ftp://nowhere"]),
        (2, ["new", "missing/folder/a.toml"]),
        (2, ["check", "missing.toml"]),
        (2, ["apply", "missing.toml", SIM]),
        (2, ["diff", "defaults", "defaults"]),
        (2, ["update", "sim://is7?card=none", "--yes"]),
        (3, ["info", "rtu:///no/such/port"]),
        (3, ["backup", "rtu:///no/such/port", "a.toml"]),
        (4, ["set", "sim://is7?running=yes", "DRV-20=70", "--yes"]),
        (4, ["set", "sim://is7?unused=refuse", "DRV-98=1", "--raw", "--yes"]),
        (4, ["update", "sim://is7?refuse=update", "--yes"]),
    ],
    ids=str,
)
def test_the_exit_code_and_one_json_document(keypad, code, arguments):
    run = keypad(*arguments, "--json")
    assert (run.code, run.json["ok"], run.json["changed"]) == (code, code == 0, False)
    if code in (2, 3):
        assert run.json["exit_code"] == code
        assert run.json["error"] in run.stderr
    assert list(Path().iterdir()) == []


def test_a_project_from_new_to_the_drive(keypad, served):
    drive, link = served("tcp", timeout=2)
    assert keypad("new", "pump.toml", "--card", "rapienet", "--link", link).code == 0
    assert keypad("set", "pump.toml", "DRV-03=5", "DRV-06=Field Bus", "--yes").code == 0
    values = keypad("get", "pump.toml", "DRV-03", "DRV-04", "BAS-13", "--json").json
    assert [(value["value"], value["source"]) for value in values.values()] == [
        (5.0, "project"), (30.0, "default"), (None, "unset"),
    ]  # fmt: skip
    assert keypad("check", "pump.toml", "--json").json["problems"] == []
    before = keypad("diff", "pump.toml", link, "--json")
    assert before.code == 1
    assert before.json["differences"][0] == {
        "code": "DRV-03", "name": "Acc Time", "a": 5.0, "b": 20.0, "a_raw": 50, "b_raw": 200,
    }  # fmt: skip
    assert keypad("apply", "pump.toml").code == 1
    assert keypad("apply", "pump.toml", "--yes").code == 0
    assert (drive.stored["DRV-03"], drive.stored["DRV-06"]) == (50, 4)
    assert keypad("diff", "pump.toml", link).code == 0
    assert keypad("apply", "pump.toml", "sim://is7?card=canopen", "--yes").code == 3


def test_check_gives_every_problem_with_its_line(keypad):
    head = 'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\n[parameters]\n'
    Path("warned.toml").write_text(f"{head}DRV-20 = 50\n")
    assert keypad("check", "warned.toml").code == 0
    Path("bad.toml").write_text(f'{head}DRV-03 = 5.25\nDRV-04 = 5\nip = "192.168.1.0"\n')
    run = keypad("check", "bad.toml", "--json")
    problems = [(problem["level"], problem["line"]) for problem in run.json["problems"]]
    assert (run.code, problems) == (2, [("error", 6), ("error", 8)])


@pytest.mark.parametrize("command", [["new"], ["backup", SIM]])
def test_a_file_is_replaced_only_by_force(keypad, command):
    Path("pump.toml").write_text("precious")
    assert keypad(*command, "pump.toml").code == 2
    assert Path("pump.toml").read_text() == "precious"
    assert keypad(*command, "pump.toml", "--force", "--json").json["file"] == "pump.toml"
    assert keypad("diff", "pump.toml", "defaults").code == 0


def test_control_characters_in_an_argument_never_reach_the_terminal(keypad):
    run = keypad("set", SIM, "DRV-06=\x1b[2J", "\x1b[2J=1")
    assert run.code == 2
    assert "\x1b" not in run.text


def test_backup_and_diff_count_the_same_parameters(keypad):
    saved = keypad("backup", SIM, "a.toml").stdout.splitlines()[0]
    count = len(tomllib.loads(Path("a.toml").read_text("utf-8"))["parameters"])
    match = re.fullmatch(r"Saved (\d+) parameters to a\.toml\.", saved)
    # The three IP settings take one line each, and stand for four codes.
    assert match and int(match[1]) == count + 9
    assert keypad("diff", "a.toml", SIM).stdout == f"No differences in {match[1]} parameters.\n"


def test_diff_explains_the_marks_that_it_shows(keypad):
    keypad("new", "p.toml")
    keypad("set", "p.toml", "DRV-20=70", "--yes")
    run = keypad("diff", "p.toml", SIM)
    assert "DRV-20 [~]" in run.stdout and "~ partly confirmed" in run.stderr


def test_a_backup_is_restored_to_a_drive_with_no_card_as_the_refusal_says(keypad):
    keypad("backup", SIM, "a.toml")
    keypad("set", "a.toml", "DRV-03=7", "--yes")
    refused = keypad("apply", "a.toml", f"{SIM}?card=none", "--yes")
    assert (refused.code, 'set card = "none"' in refused.stderr) == (3, True)
    text = re.sub('(?m)^card = ".*"', 'card = "none"', Path("a.toml").read_text("utf-8"))
    Path("b.toml").write_text(re.sub(r"(?m)^(COM-\d+|ip|netmask|gateway) .*", "", text), "utf-8")
    run = keypad("apply", "b.toml", f"{SIM}?card=none", "--yes", "--json")
    assert (run.code, [change["code"] for change in run.json["changes"]]) == (0, ["DRV-03"])


def test_a_save_that_a_running_drive_refuses_says_to_stop_the_motor(keypad):
    advice = "Stop the motor first, then save with keypad save."
    assert advice in keypad("set", f"{SIM}?running=yes", "DRV-03=5", "--yes").text
    assert advice not in keypad("set", f"{SIM}?refuse=save", "DRV-03=5", "--yes").text
