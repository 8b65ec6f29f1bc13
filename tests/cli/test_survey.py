"""The survey reads a drive into one file, writes nothing, and keeps private things out."""

import json
import re
from pathlib import Path

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.sim.drive import Reason, Refusal

CARDS = {"canopen": "canopen", "profibus": "profibus"}
LINKS = ["rtu", "tcp", "rtu+tcp", "lsbus", "enip", "canopen", "profibus"]
IDENTITY = "model, size, supply and firmware"
PASSWORDS = {0x03E7, 0x03E8}


@pytest.fixture
def few_codes(monkeypatch):
    """A whole drive, word by word over a slow bus, would take too long."""
    some = ["DRV-03", "DRV-50", "COM-10", "CNF-30"]
    monkeypatch.setattr("keypad_tui.jobs.profiles.survey.codes_to_verify", lambda _: some)


def start(served, scheme, **options):
    return served(scheme, card=CARDS.get(scheme, "rapienet"), timeout=3, **options)


def change_reads(drive, change):
    read_word = drive.read_word
    drive.read_word = lambda address: change(address, read_word)


def saved(link):
    text, address = Path("s.json").read_text("utf-8"), parse_drive(link)
    for private in (address.target, address.option("channel"), "://", "Serial number"):
        assert not private or private not in text
    return json.loads(text)


def test_a_survey_holds_what_settles_the_guesses(keypad, served):
    drive, link = start(served, "tcp", offset="-1", unused="refuse", hidden="absent")
    drive.preset({"DRV-03": 123})
    asked = set()
    change_reads(drive, lambda address, read: asked.add(address) or read(address))
    run = keypad("survey", link, "s.json")
    assert run.code == 0, run.text
    survey = saved(link)
    probes = survey["probes_by_wire_address"]
    assert (survey["info"]["address_offset"], probes[IDENTITY]["0x02FF"]) == (-1, 11)
    assert probes["slots, CNF-30 to CNF-32"]["0x0349"] == 18
    assert probes["COM-94 Comm Update"]["0x175D"] == 0
    assert probes["DRV-50, believed unused"]["0x1131"].startswith("Absent")
    assert (survey["words"]["DRV-03"], survey["values"]["DRV-03"]) == (123, "12.3 s")
    assert survey["absent"] and survey["verify"]["read"] == len(survey["words"])
    assert not drive.writes and not asked & PASSWORDS
    assert "The card's own IP settings" in run.stdout
    guide = (Path(__file__).parents[2] / "CONTRIBUTING.md").read_text("utf-8")
    for code in re.findall(r"[A-Z]{3}-\d\d", run.stdout.partition("keypad shows them")[2]):
        assert code in guide


@pytest.mark.parametrize("scheme", LINKS)
def test_no_write_reaches_the_drive(keypad, served, few_codes, scheme):
    drive, link = start(served, scheme)
    run = keypad("survey", link, "s.json", "--yes", "--trace")
    assert run.code == 0, run.text
    assert saved(link)["words"]["DRV-03"] == 200
    sent = [line for line in run.stderr.splitlines() if line.startswith(">")]
    assert sent and not [line for line in sent if "write" in line.lower()]
    assert not drive.writes


@pytest.mark.parametrize("scheme", ["rtu", "tcp", "lsbus", "canopen", "profibus"])
def test_a_drive_with_another_model_code_is_still_surveyed(keypad, served, scheme):
    drive, link = start(served, scheme)
    change_reads(drive, lambda address, read: 777 if address == 0x0300 else read(address))
    run = keypad("survey", link, "s.json", "--yes", "--json")
    assert (run.code, run.json["identified"]) == (4, False)
    survey = saved(link)
    assert survey["errors"][0].startswith("WrongDrive")
    if scheme == "profibus":  # this link reads nothing else before it has found the model code
        assert any("is 777" in frame for frame in survey["identification_frames"])
    else:
        assert 777 in survey["probes_by_wire_address"][IDENTITY].values()
    assert not drive.writes


def test_words_that_the_drive_refuses_cost_only_themselves(keypad, served, few_codes):
    def refuse_one(address, read):
        if address == 0x1132:
            raise Refusal(Reason.PROTECTED)
        return read(address)

    drive, link = start(served, "tcp")
    change_reads(drive, refuse_one)
    assert keypad("survey", link, "s.json").code == 4
    survey = saved(link)
    assert (survey["complete"], survey["words"]["DRV-03"]) == (False, 200)


def test_profibus_is_not_touched_without_consent(keypad, served):
    _, link = start(served, "profibus")
    run = keypad("survey", link, "s.json", "--trace")
    assert run.code == 1 and "Nothing was sent" in run.stderr and "> " not in run.stderr
    assert not Path("s.json").exists()


def test_silence_makes_no_file(keypad, served):
    _, link = served("rtu", timeout=0.01)
    run = keypad("survey", parse_drive(link).with_options({"id": "9"}), "s.json")
    assert run.code == 3 and not Path("s.json").exists()


def test_a_file_is_replaced_only_with_force(keypad):
    Path("s.json").write_text("mine")
    assert keypad("survey", "sim://is7", "s.json").code == 2
    assert Path("s.json").read_text() == "mine"
    assert keypad("survey", "sim://f7", "s.json", "--force").code == 0
    assert json.loads(Path("s.json").read_text())["info"]["model"] == "f7"
