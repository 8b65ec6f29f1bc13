"""Writes that show late, motors that start meanwhile, trial values, and half-written drives."""

import json
import os
import subprocess
from dataclasses import replace

import pytest

import keypad_tui
from keypad_tui.jobs.journal.entries import journal_folder
from keypad_tui.sim.drive import Reason, Refusal
from tests.support.cli import KEYPAD
from tests.support.plans import COMM_UPDATE, in_memory, outcomes, set_values
from tests.support.projects import write_project

ACC_TIME, DEC_TIME = 0x1103, 0x1104
THREE = ("DRV-03=5", "DRV-04=6", "DRV-12=7")
CARDS = {"tcp": "rapienet", "rtu+tcp": "none", "enip": "rapienet"}


@pytest.fixture
def card(served):
    return served("tcp", timeout=5, restart="0")


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("keypad_tui.jobs.apply.read_back._LOOKS_WHILE_OLD", 1)


def hold_back_writes(drive):
    """The drive acknowledges each write, and takes them only when the result is called."""
    waiting = []
    drive.write_word = lambda *write: waiting.append(write)

    def take_them():
        del drive.write_word
        for write in waiting:
            drive.write_word(*write)

    return take_them


def refuse_once(drive, address):
    write_word = drive.write_word

    def refusing(at, word, port):
        if at == address:
            del drive.write_word
            raise Refusal(Reason.PROTECTED)
        write_word(at, word, port)

    drive.write_word = refusing


def test_a_write_that_shows_late_is_waited_for():
    connection, drive = in_memory("lag=0.3")
    assert outcomes(set_values(connection, "DRV-03=5")) == {
        "DRV-03": "done",
        "save": "acknowledged",
    }
    assert list(drive.writes).count((ACC_TIME, 50)) == 1


@pytest.mark.parametrize("scheme", CARDS)
def test_a_write_that_shows_too_late_is_unknown_and_a_rerun_saves_it(
    keypad, served, impatient, scheme
):
    drive, link = served(scheme, card=CARDS[scheme], timeout=5)
    take_them = hold_back_writes(drive)
    run = keypad("set", link, "DRV-03=5", "--yes", "--json")
    assert (run.code, run.json["changed"], run.json["changes"][0]["outcome"]) == (
        4,
        True,
        "unknown",
    )
    assert "as it was" not in run.text
    for _ in range(2):
        assert "may still take its DRV-03" in keypad("info", link).stderr
    take_them()
    assert keypad("set", link, "DRV-03=5", "--yes").code == 0
    assert drive.stored["DRV-03"] == 50
    assert keypad("info", link).stderr == ""


@pytest.mark.parametrize("way_back", [("undo",), ("set", "DRV-03=20")])
def test_the_old_value_is_written_over_one_that_does_not_show_yet(
    keypad, card, impatient, way_back
):
    drive, link = card
    drive.options = replace(drive.options, lag=600)
    keypad("set", link, "DRV-03=5", "--yes")
    assert drive.ram["DRV-03"] == 50
    assert keypad(way_back[0], link, *way_back[1:], "--yes").code == 0
    assert (drive.ram["DRV-03"], drive.stored["DRV-03"]) == (200, 200)
    assert keypad("info", link).stderr == ""


def test_a_write_that_was_not_read_back_and_shows_late_keeps_the_mark(keypad, card):
    drive, link = card
    drive.options = replace(drive.options, lag=600)
    write = drive.write
    drive.write = lambda *request: (write(*request), drive.faults.add("disconnect/read"))
    assert keypad("set", link, "DRV-03=5", "--yes").code == 4
    drive.faults.clear()
    for _ in range(2):
        assert "may still take its DRV-03" in keypad("info", link).stderr


def test_a_write_that_never_shows_is_told_once_after_a_while(keypad, card, impatient):
    drive, link = card
    take_them = hold_back_writes(drive)
    keypad("set", link, "DRV-03=5", "--yes")
    os.utime(next(journal_folder().glob("*.jsonl")), (1e9, 1e9))
    assert "does not hold its DRV-03" in keypad("info", link).stderr
    assert keypad("info", link).stderr == ""
    take_them()
    assert keypad("set", link, "DRV-03=5", "--yes").code == 0
    assert drive.stored["DRV-03"] == 50


def test_undo_takes_back_an_acknowledged_write_that_an_old_journal_calls_refused(
    keypad, card, impatient
):
    drive, link = card
    take_them = hold_back_writes(drive)
    keypad("set", link, "DRV-03=5", "--yes")
    path = next(journal_folder().glob("*.jsonl"))
    begin, sending, outcome, end = map(json.loads, path.read_text().splitlines())
    del begin["later"], begin["from_file"]
    outcome |= {"outcome": "refused", "detail": "the drive acknowledged it, but still holds 20.0 s"}
    path.write_text("".join(f"{json.dumps(line)}\n" for line in (begin, sending, outcome, end)))
    take_them()
    assert keypad("undo", link, "--yes").code == 0
    assert drive.ram["DRV-03"] == 200


@pytest.mark.parametrize("scheme", CARDS)
def test_comm_update_is_not_sent_once_the_motor_has_started(keypad, served, scheme):
    drive, link = served(scheme, card="rapienet", timeout=5)
    save = drive.save
    drive.save = lambda: (save(), drive.set_running(True))
    run = keypad("set", link, "COM-23=5", "--yes")
    assert run.code == 4
    assert "The motor started during the apply, so COM-94 Comm Update was not sent" in run.stdout
    assert COMM_UPDATE not in dict(drive.writes)
    assert "Comm Update is pending" in keypad("info", link).stderr


@pytest.mark.parametrize("later", [("set", "DRV-04=5"), ("save",)])
def test_a_plan_names_the_trial_values_that_its_save_stores(keypad, card, later):
    _, link = card
    keypad("set", link, "DRV-03=21", "--no-save", "--yes")
    notes = keypad("doctor", link, "--quick", "--json").json["notes"]
    assert "unsaved-values" in [note["id"] for note in notes]
    run = keypad(later[0], link, *later[1:], "--yes")
    assert "Save also stores what an earlier apply left unsaved: DRV-03 = 21.0 s" in run.stderr
    assert "unsaved" not in keypad("set", link, "DRV-04=6").text


@pytest.mark.parametrize("ending", ["power cycle", "undo", "settle"])
def test_a_trial_value_that_is_gone_is_not_named(keypad, card, ending):
    drive, link = card
    trial = keypad("set", link, "DRV-03=21", "--no-save", "--yes", "--json").json["journal"]
    if ending == "undo":
        keypad("undo", link, "--yes")
    elif ending == "settle":
        keypad("log", "--settle", trial)
    else:
        drive.ram.update(drive.stored)
    assert "unsaved" not in keypad("set", link, "DRV-04=5").text


def test_a_folder_and_a_program_are_told_of_trial_values_too(keypad, card, tmp_path):
    _, link = card
    with keypad_tui.open(link) as target:
        keypad_tui.apply(target, keypad_tui.plan(target, {"DRV-03": 21}, save=False))
        problems = keypad_tui.plan(target, {"DRV-04": 5}).problems
    assert any("DRV-03 = 21.0 s" in problem.message for problem in problems)
    write_project(tmp_path / "pump.toml", "rapienet", {"DRV-04": 5.0}, link=link)
    assert "DRV-03 = 21.0 s" in keypad("apply", tmp_path).text


@pytest.mark.parametrize("flags", [(), ("--no-save",)])
@pytest.mark.parametrize("way", ["finish", "undo"])
def test_a_half_written_drive_is_marked_until_finished_or_undone(keypad, card, flags, way):
    drive, link = card
    codes = ("DRV-03", "DRV-04", "DRV-12")
    words = [drive.ram[code] for code in codes] if way == "undo" else [50, 60, 70]
    refuse_once(drive, DEC_TIME)
    run = keypad("set", link, *THREE, *flags, "--yes")
    assert "finish it with keypad finish, or take it back with keypad undo" in run.stdout
    assert "CNF-48" not in run.text
    doctor = keypad("doctor", link, "--quick", "--json").json
    assert doctor["findings"][0]["title"] == "The drive is half written"
    assert keypad(way, link, "--yes").code == 0
    assert [drive.ram[code] for code in codes] == words
    assert drive.saves == (0 if flags else 1)
    assert keypad("info", link).stderr == ""
    assert keypad("finish", link).code == 2


@pytest.mark.parametrize("other", [("save",), ("set", "DRV-03=9")])
def test_saving_half_an_apply_warns_and_leaves_the_mark(keypad, card, other):
    drive, link = card
    refuse_once(drive, DEC_TIME)
    keypad("set", link, "DRV-01=1", *THREE, "--yes")
    assert "only part of the apply" in keypad(other[0], link, *other[1:], "--yes").stderr
    assert "does not hold its DRV-04" in keypad("info", link).stderr


def test_finishing_writes_the_codes_that_the_apply_would_have_revealed(keypad, served):
    drive, link = served("tcp", timeout=5, hidden="absent")
    refuse_once(drive, DEC_TIME)
    keypad("set", link, *THREE, "PRT-12=Dec", "PRT-13=5", "--yes")
    assert keypad("finish", link, "--yes").code == 0
    assert drive.stored["PRT-13"] == 50


def test_finishing_an_undo_goes_on_backwards(keypad, card):
    drive, link = card
    before = dict(drive.stored)
    keypad("set", link, *THREE, "--yes")
    refuse_once(drive, DEC_TIME)
    assert keypad("undo", link, "--yes").code == 4
    assert keypad("finish", link, "--yes").code == 0
    assert drive.stored == before
    assert keypad("info", link).stderr == ""


def test_a_trial_value_is_found_at_once_where_the_folders_time_is_coarse(keypad, card, monkeypatch):
    monkeypatch.setattr("keypad_tui.jobs.journal.recent._time_of_change", lambda _: 0)
    monkeypatch.setattr("keypad_tui.jobs.journal.recent._TRUSTED_SECONDS", 1000)
    _, link = card
    keypad("set", link, "DRV-03=21", "--no-save", "--yes")
    assert "left unsaved: DRV-03" in keypad("set", link, "DRV-04=5").text


def test_a_trial_value_from_another_program_is_found(keypad, card, monkeypatch):
    monkeypatch.setattr("keypad_tui.jobs.journal.recent._TRUSTED_SECONDS", 1000)
    _, link = card
    assert "unsaved" not in keypad("set", link, "DRV-04=5").text
    subprocess.run([*KEYPAD, "set", link, "DRV-03=21", "--no-save", "--yes"], check=True)
    assert "left unsaved: DRV-03" in keypad("set", link, "DRV-04=5").text
