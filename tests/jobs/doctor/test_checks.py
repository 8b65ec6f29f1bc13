"""Each check, where it applies and where it does not; and each fix, run as it is printed."""

import shlex

import pytest

from keypad_tui.jobs.doctor.checks import check_settings, known_checks
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.state import State
from tests.support.projects import write_project

NET = "ip=10.0.0.5 gateway=10.0.0.1"
# The id, the card, settings under which it applies, and the nearest under which it does not.
CASES = [
    ("command-source", "rapienet", "DRV-06=1", "DRV-06=4"),
    ("command-source", "profibus", "DRV-06=3", "DRV-06=4"),
    ("reference-source", "canopen", "DRV-07=2", "DRV-07=8"),
    ("source-without-card", "none", "DRV-07=8", "DRV-07=6"),
    ("lost-command", "rapienet", "DRV-06=4", "DRV-06=4 PRT-12=3"),
    ("lost-command", "canopen", "DRV-07=8", "DRV-07=2"),
    ("lost-command", "profibus", "DRV-08=8", "DRV-08=8 PRT-12=1"),
    ("idle-mode", "rapienet", "DRV-06=4 COM-28=0", "DRV-06=4 COM-28=2"),
    ("idle-mode", "rapienet", "DRV-08=8 COM-28=0", "COM-28=0"),
    ("lost-preset", "canopen", "PRT-12=5", "PRT-12=5 PRT-14=20"),
    ("zero-frequency", "none", "DRV-01=0", "DRV-01=30"),
    ("run-prevent", "none", "ADV-09=2", "ADV-09=0"),
    ("serial-protocol", "rapienet", "COM-02=2", "COM-02=0"),
    ("rapienet-address", "rapienet", "COM-25=2 COM-07=5", "COM-25=2 COM-07=5 COM-13=105"),
    ("rapienet-address", "rapienet", "COM-25=2", "COM-25=1"),
    ("rapienet-overwrite", "rapienet", "COM-25=2", "COM-25=0"),
    ("cyclic-to-plc-unset", "rapienet", "COM-23=8", "COM-23=6"),
    ("cyclic-to-plc-unset", "profibus", "COM-30=4", "COM-30=3"),
    ("cyclic-to-plc-unset", "canopen", "COM-11=1 COM-32=0x0", "COM-11=1"),
    ("cyclic-to-plc-twice", "rapienet", "COM-23=6 COM-32=0xA", "COM-23=3 COM-32=0xA"),
    ("cyclic-to-plc-twice", "canopen", "COM-11=1 COM-34=0xA", "COM-11=1 COM-34=0x9"),
    ("cyclic-to-drive-unset", "rapienet", "COM-24=7", "COM-24=5"),
    ("cyclic-to-drive-unset", "profibus", "COM-50=5", "COM-50=2"),
    ("cyclic-to-drive-twice", "rapienet", "COM-24=6 COM-53=0x5", "COM-24=5 COM-53=0x5"),
    ("cyclic-to-drive-twice", "canopen", "COM-11=1 COM-53=0x6", "COM-11=1 COM-53=0x7"),
    ("cyclic-to-drive-read-only", "rapienet", "COM-24=6 COM-53=0xA", "COM-24=6 COM-53=0x7"),
    ("no-guarding", "canopen", "DRV-06=4 CAN-01=9 CAN-02=0", "DRV-06=4 CAN-01=9 CAN-02=3"),
    ("guarding-unknown", "canopen", "DRV-07=8 CAN-01=9", "DRV-07=8 CAN-01=9 CAN-02=3"),
    ("guarding-and-heartbeat", "canopen", "CAN-01=9 CAN-02=3 CAN-03=9", "CAN-01=9 CAN-02=3"),
    ("beyond-pdo", "canopen", "COM-11=1 COM-55=0x7", "COM-11=1 COM-54=0x7"),
    ("rpdo1-off", "canopen", "DRV-06=4 CAN-10=0", "DRV-06=4 CAN-20=0"),
    ("rpdo3-off", "canopen", "DRV-06=4 COM-11=1 CAN-20=0", "DRV-06=4 COM-11=1 CAN-10=0"),
    ("gateway", "rapienet", "ip=10.0.0.5", NET),
    ("invalid-value", "rapienet", "DRV-01=70", "DRV-01=70 DRV-20=80"),
]
# These hold on words that no project can set.
LIVE_CASES = [
    ("node-zero", "canopen", {"COM-07": 0}, {"COM-07": 1}),
    ("fast-wiring", "profibus", {"COM-12": 6}, {"COM-12": 4}),
    ("commands-twice", "profibus", {"COM-10": 105}, {"COM-10": 101}),
    ("no-rate", "profibus", {"COM-12": 255}, {"COM-12": 0}),
    ("cable-length", "profibus", {"COM-12": 4}, {"COM-12": 255}),
    ("network", "rapienet", {"COM-15": 0}, {"COM-16": 0}),
]


def entries(keypad, *arguments):
    document = keypad("doctor", *arguments, "--quick", "--json").json
    return {entry["id"]: entry for entry in document["findings"] + document["notes"]}


def fix(keypad, entry):
    run = keypad(*shlex.split(entry["command"])[1:], "--yes")
    assert run.code == 0, run.text


@pytest.mark.parametrize(("name", "card", "faulty", "sound"), CASES)
def test_a_check_in_a_project(keypad, name, card, faulty, sound):
    assert name not in entries(keypad, write_project("sound.toml", card, sound))
    entry = entries(keypad, write_project("pump 3's.toml", card, faulty))[name]
    assert "{" not in entry["title"] + entry["cause"] + entry["remedy"]
    assert entry["command"] or not name.startswith("cyclic")
    if entry["command"]:
        fix(keypad, entry)
        assert name not in entries(keypad, "pump 3's.toml")


@pytest.mark.parametrize(("name", "card", "faulty", "sound"), LIVE_CASES)
def test_a_check_on_a_drive(keypad, served, name, card, faulty, sound):
    drive, link = served("rtu+tcp", card=card, timeout=5)
    drive.preset(faulty)
    assert name in entries(keypad, link)
    drive.preset({code: drive.factory.get(code, 0) for code in faulty} | sound)
    assert name not in entries(keypad, link)


def test_every_check_has_a_case():
    cards = ("rapienet", "canopen", "profibus", "none")
    known = {c.finding.id for card in cards for c in known_checks(load_profile("is7", card))}
    assert known <= {case[0] for case in CASES + LIVE_CASES}


def test_following_the_fix_leaves_a_live_drive_with_no_finding(keypad, served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"COM-28": 0, "COM-23": 8, "COM-24": 7, "COM-32": 0x000A, "PRT-12": 5})
    assert keypad("doctor", link).code == 1
    assert not drive.writes
    fixed = []
    while findings := keypad("doctor", link, "--json").json["findings"]:
        assert findings[0]["id"] not in fixed
        fixed.append(findings[0]["id"])
        fix(keypad, findings[0])
    assert len(fixed) == 6
    run = keypad("doctor", link)
    assert (run.code, run.stdout.splitlines()[-1]) == (0, "No findings, 1 note.")


@pytest.mark.parametrize(
    ("card", "words", "length"),
    [
        ("canopen", {"COM-10": 0}, "25 m"),
        ("canopen", {"COM-10": 3}, "250 m"),
        ("canopen", {"COM-10": 7}, "2500 m"),
        ("profibus", {"COM-12": 11}, "1000 m"),
        ("profibus", {"COM-12": 6}, "200 m"),
        ("rapienet", {}, "100 m"),
    ],
)
def test_cable_length_follows_the_rate(card, words, length):
    [note] = [
        entry
        for entry in check_settings(State(load_profile("is7", card), words))
        if entry.id == "cable-length"
    ]
    assert note.note
    assert f" {length} " in note.title


def test_no_fix_moves_a_good_control_word(keypad):
    file = write_project("p.toml", "rapienet", "COM-24=6 COM-52=0x0 COM-53=0x6")
    assert entries(keypad, file)["cyclic-to-drive-unset"]["command"] is None


def test_no_fix_is_offered_that_would_be_refused(keypad):
    for station in (155, 200):
        file = write_project("p.toml", "rapienet", f"COM-25=2 COM-07={station}")
        assert entries(keypad, file)["rapienet-address"]["command"] is None


def test_a_finding_says_when_it_rests_on_a_default(keypad):
    found = entries(keypad, write_project("p.toml", "canopen", "DRV-07=2"))
    assert "omits DRV-06" in found["command-source"]["cause"]
    assert "omits" not in found["reference-source"]["cause"]


def test_an_unknown_card_is_not_guessed_and_a_named_one_reaches_the_mend(keypad):
    link = "sim://is7?card=canopen&slots=no"
    assert list(entries(keypad, link)) == ["run-input-open", "card-unknown"]
    assert entries(keypad, link, "--card", "canopen")["command-source"]["command"] == (
        f'keypad set "{link}" DRV-06="Field Bus" --card canopen'
    )


@pytest.mark.parametrize(
    ("trip", "name"), [("Over Load", "trip-over-load"), ("Fan Warning", "warning-fan-warning")]
)
def test_trips_and_warnings_are_findings(keypad, trip, name):
    run = keypad("doctor", f"sim://is7?card=none&trip={trip}", "--json")
    assert (run.code, [entry["id"] for entry in run.json["findings"]]) == (1, [name])


def test_notes_alone_exit_0(keypad):
    run = keypad("doctor", "sim://is7?card=none", "--json")
    assert (run.code, run.json["findings"]) == (0, [])
    assert run.json["notes"]


def test_trip_words_that_cannot_be_read_are_not_a_clean_bill(keypad, served):
    drive, link = served("rtu+tcp", card="none", trip="Over Load", timeout=5)
    assert not {"not-checked", "trip"} & set(entries(keypad, link))
    present = drive._present
    drive._present = lambda address: None if 0x330 <= address <= 0x334 else present(address)
    drive.options = type(drive.options)(card="none", unused="refuse")
    assert {"not-checked", "trip"} <= set(entries(keypad, link))
