"""The doctor follows the sources that are really chosen."""

import pytest

from tests.support.projects import write_project


def examined(keypad, target):
    document = keypad("doctor", target, "--quick", "--json").json
    findings = {each["id"]: each for each in document["findings"]}
    commands = [each["command"] for each in document["findings"] + document["notes"]]
    return findings, list(filter(None, commands))


@pytest.mark.parametrize(
    ("words", "terminals", "expected"),
    [
        ({"DRV-07": 3}, "P1:on,I1:12", {}),
        ({"DRV-07": 3}, "P1:on,I1:3.8", {}),
        ({"DRV-07": 3, "IN-23": 0}, "P1:on", {}),
        ({"DRV-01": 3000}, "P1:on", {}),
        ({"DRV-07": 3}, "P1:on", {"analog-no-signal": "I1 is the speed reference, and reads 0.0"}),
        ({"APP-01": 2, "APP-21": 1}, "P1:on", {"analog-no-signal": "I1 is the PID feedback"}),
        ({"DRV-07": 3}, "I1:12", {"run-input-open": "P1 forward is OFF"}),
        ({"IN-65": 0, "IN-70": 1, "IN-66": 0}, "P1:on", {"run-input-open": "P6 forward is OFF"}),
        ({"DRV-07": 2}, "P1:on,P2:on", {"run-inputs-both": "P1 and P2"}),
        ({"IN-72": 13}, "P1:on", {"run-not-enabled": "P8 enable is OFF"}),
        ({"IN-72": 14}, "P1:on", {"stop-input-open": "P8 stop wire is OFF"}),
        ({"DRV-07": 5}, "P1:on", {"analog-not-fitted": "DRV-07 chooses I2"}),
        ({"DRV-07": 2}, "P1:on,P3:on", {"trip-bx": "P3 is set to BX, and is ON."}),
        ({"IN-87": 0b100}, "P1:on", {"trip-bx": "is normally closed, and is OFF."}),
    ],
)
def test_a_wired_drive_with_a_card(keypad, served, words, terminals, expected):
    drive, link = served("tcp", terminals=terminals, timeout=5)
    drive.preset(words)
    findings, commands = examined(keypad, link)
    assert set(findings) == set(expected)
    assert all(text in findings[name]["cause"] for name, text in expected.items())
    assert not commands


def test_a_project_is_judged_by_its_settings_alone(keypad):
    assert examined(keypad, write_project("a.toml", "rapienet", "DRV-07=3")) == ({}, [])
    findings, _ = examined(keypad, write_project("b.toml", "none", "IN-65=0 IN-66=0"))
    assert list(findings) == ["run-input-missing"]


def test_a_yaskawa_drive_in_use_keeps_its_terminals(keypad):
    def offered(link):
        document = keypad("doctor", link, "--card", "si-p1", "--json").json
        return [each["id"] for each in document["findings"] if each["command"]]

    assert offered("sim://f7") == ["command-source", "reference-source"]
    assert offered("sim://f7?terminals=A1:40") == []
