import shlex

import pytest

from keypad_tui.jobs.doctor.checks import known_checks
from keypad_tui.jobs.doctor.leds import card_leds
from keypad_tui.jobs.doctor.silence import diagnose_silence
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import NoAnswer
from keypad_tui.model.profile.loading import load_profile
from tests.support.projects import write_project

# The id, the model and card, settings under which it applies, and ones under which it does not.
CASES = [
    ("command-source", "f7 si-p1", "b1-02=1", "b1-02=3"),
    ("reference-source", "g5 si-p1", "b1-01=2", "b1-01=3"),
    ("source-without-card", "g7 none", "b1-02=3", "b1-02=1"),
    ("lost-command", "g7 si-p1", "b1-02=3 F6-01=3", "b1-02=3 F6-01=1"),
    ("lost-command", "g5 si-p1", "b1-01=3 F9-06=3", "b1-01=1 F9-06=3"),
    ("lost-serial", "f7 none", "b1-02=2 H5-04=1 H5-05=0", "b1-02=2 H5-04=1 H5-05=1"),
    ("no-overload-protection", "f7 none", "L1-01=0", "L1-01=1"),
    ("zero-frequency", "f7 none", "b1-01=0", "b1-01=0 d1-01=30"),
    ("run-prevent", "g5 none", "b1-04=1", "b1-04=0"),
    ("reference-unit", "f7 none", "b1-01=2 o1-03=1", "b1-01=2 o1-03=0"),
    ("torque-from-card", "f7 si-p1", "A1-02=3 F6-06=1", "A1-02=3 F6-06=0"),
    ("torque-from-card", "g5 si-p1", "A1-02=3 F9-05=1", "A1-02=2 F9-05=1"),
]


@pytest.mark.parametrize(("name", "drive", "faulty", "sound"), CASES)
def test_a_check_and_its_mend(keypad, name, drive, faulty, sound):
    model, card = drive.split()

    def found(file):
        document = keypad("doctor", file, "--json").json
        return [e for e in document["findings"] + document["notes"] if e["id"] == name]

    assert not found(write_project("sound.toml", card, sound, model))
    [entry] = found(write_project("p.toml", card, faulty, model))
    if entry["command"]:
        assert keypad(*shlex.split(entry["command"])[1:], "--yes").code == 0
        assert not found("p.toml")


def test_every_check_with_a_condition_has_a_case():
    profiles = [load_profile(m, card) for m in ("f7", "g5") for card in ("si-p1", "none")]
    known = {c.finding.id for p in profiles for c in known_checks(p) if c.when.lines}
    assert known == {case[0] for case in CASES}


def test_the_leds_are_asked_for_and_not_sampled(keypad):
    arguments = ("doctor", "sim://f7?card=si-p1", "--card", "si-p1", "--json")
    assert "leds-not-read" in [note["id"] for note in keypad(*arguments).json["notes"]]
    findings = keypad(*arguments, "--led", "WD=red").json["findings"]
    assert findings[0]["id"] == "led-wd-red"


def test_silence_gets_the_familys_own_advice():
    serial = diagnose_silence(parse_drive("rtu://COM3?model=g7"), NoAnswer("Nothing."))
    assert "H5-01" in " ".join(step.fix for step in serial.advice)
    bus = diagnose_silence(parse_drive("profibus://COM3?model=g7"), NoAnswer("Nothing."))
    assert "WD" in [led.name for led in card_leds(bus.profile).leds]
