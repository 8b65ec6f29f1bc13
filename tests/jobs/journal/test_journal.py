import getpass
import os
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keypad_tui.jobs.journal import matching
from keypad_tui.jobs.journal.entries import (
    UnreadableEntry,
    entry_ids,
    entry_path,
    journal_folder,
    read_entry,
)
from keypad_tui.model.folders import state_folder


@pytest.fixture
def applied(keypad, served):
    """A drive, its link, and the journal file of one whole apply."""
    drive, link = served("tcp", timeout=5)
    run = keypad("set", link, "DRV-03=5", "DRV-04=6", "--yes", "--json")
    return drive, link, entry_path(run.json["journal"])


def test_the_log_tells_when_who_where_old_and_new(keypad, applied):
    _, link, path = applied
    keypad("set", "sim://is7", "DRV-11=1", "--yes")
    keypad("undo", link, "--yes")
    made, undo = keypad("log", link.partition("?")[0], "--json").json
    assert (made["id"], made["user"], made["link"]) == (path.stem, getpass.getuser(), link)
    assert (made["undone_by"], undo["undoes"]) == (undo["id"], made["id"])
    assert [(c["old_raw"], c["new_raw"]) for c in made["changes"]] == [(200, 50), (300, 60)]
    text = keypad("log").stdout
    assert "DRV-03  Acc Time  20.0 s  →  5.0 s  done" in text
    assert made["time"][:19].replace("T", " ") in text
    assert keypad("log", "--last", 1, "--json").json == [undo]


def test_the_old_values_are_synced_before_each_write(keypad, served, monkeypatch):
    drive, link = served("tcp", timeout=5)
    synced, at_each_write, write = [], [], drive.write

    def note_synced(_):
        synced[:] = [read_entry(each) for each in entry_ids()]

    def note_write(*request):
        at_each_write.append({w.code: w.old for entry in synced for w in entry.sent})
        write(*request)

    monkeypatch.setattr(os, "fsync", note_synced)
    drive.write = note_write
    assert keypad("set", link, "DRV-03=5", "DRV-04=6", "--no-save", "--yes").code == 0
    assert at_each_write == [{"DRV-03": 200}, {"DRV-03": 200, "DRV-04": 300}]


def test_without_a_journal_nothing_is_written(keypad, served):
    drive, link = served("tcp", timeout=5)
    state_folder().write_text("a file where the folder should be")
    run = keypad("set", link, "DRV-03=5", "--yes")
    assert run.code == 4
    assert "Cannot write the journal" in run.stderr
    assert not drive.writes
    assert keypad("get", link, "DRV-03").code == 0
    assert "Cannot read the journal" in keypad("log").stderr


def test_a_journal_that_fails_half_way_stops_the_writes(keypad, served, monkeypatch):
    drive, link = served("tcp", timeout=5)

    def full_after_one_write(_):
        if drive.writes:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_after_one_write)
    run = keypad("set", link, "DRV-03=5", "DRV-04=6", "--yes", "--json")
    assert (run.code, len(drive.writes)) == (4, 1)
    assert [change["outcome"] for change in run.json["changes"]] == ["done", "not sent"]


def test_an_entry_torn_anywhere_keeps_each_write_that_was_announced(applied):
    _, _, path = applied
    whole = path.read_bytes()
    line_ends = [at for at, byte in enumerate(whole) if byte == ord("\n")]
    for length in [0, *(end + step for end in line_ends for step in (-20, -1, 0, 1, 2))]:
        path.write_bytes(torn := whole[:length])
        entry = read_entry(path.stem)
        announced = [c for c in ("DRV-03", "DRV-04") if f'"key": "{c}"}}'.encode() in torn]
        assert ([write.code for write in entry.sent] if entry else []) == announced
        assert not (entry and entry.damaged)


def test_damage_in_the_middle_loses_no_old_value(keypad, applied):
    drive, link, path = applied
    begin, *rest = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(begin + b"\0\xff\n" + b"".join(rest[2:]))
    assert "damaged" in keypad("undo", link, "--yes").stderr
    assert (drive.ram["DRV-03"], drive.ram["DRV-04"]) == (200, 300)


@pytest.mark.parametrize(
    ("content", "cause"), [("?\n", "is damaged"), ('{"format": 2}\n', "a later keypad-tui")]
)
def test_an_unreadable_entry_is_named_and_hides_no_other(keypad, applied, content, cause):
    _, link, _ = applied
    entry_path("29990101T000000.000000-abcdef").write_text(content)
    (journal_folder() / "notes.txt").write_text("not ours")
    run = keypad("log", "--json")
    assert (run.code, len(run.json)) == (0, 1)
    assert cause in run.stderr
    assert cause in keypad("undo", link).stderr


def test_no_damage_to_an_entry_gives_a_traceback(keypad, applied):
    _, _, path = applied
    whole = path.read_bytes()
    scraps = st.sampled_from([b"null", b"[]", b"-1", b'""', b"{}", b"\n", b"9"]) | st.binary()

    @given(st.integers(0, len(whole)), st.integers(0, 20), scraps)
    def damage(start, length, scrap):
        path.write_bytes(whole[:start] + scrap + whole[start + length :])
        with suppress(UnreadableEntry):
            read_entry(path.stem)
        assert keypad("log").code == 0

    damage()


def test_the_last_apply_is_the_last_even_after_the_clock_was_set_back(keypad, applied):
    drive, link, path = applied
    path.rename(entry_path("29990101T000000.000000-abcdef"))
    keypad("set", link, "DRV-03=9", "--yes")
    keypad("undo", link, "--yes")
    assert (drive.ram["DRV-03"], drive.ram["DRV-04"]) == (50, 60)


def test_connecting_reads_no_finished_entry(keypad, applied, monkeypatch):
    opened = []
    monkeypatch.setattr(matching, "read_entry", opened.append)
    assert keypad("info", applied[1]).code == 0
    assert opened == []


def test_a_refused_save_is_recalled_until_it_is_made_up_for(keypad, served):
    drive, link = served("tcp", timeout=5, running="yes")
    assert keypad("set", link, "DRV-03=5", "--yes").code == 4
    assert "Save is pending" in keypad("info", link).stderr
    assert keypad("info", served("tcp", timeout=5)[1]).stderr == ""
    drive.motion.stop_at_once()
    assert keypad("set", link, "DRV-03=5", "--yes").code == 0
    assert drive.stored["DRV-03"] == 50
    assert "Nothing to change" in keypad("set", link, "DRV-03=5", "--yes").stdout
    assert keypad("info", link).stderr == ""


def test_a_save_made_at_the_keypad_is_settled_by_saying_so(keypad, served):
    _, link = served("tcp", timeout=5, refuse="save")
    made = keypad("set", link, "DRV-03=5", "--yes", "--json").json["journal"]
    assert f"keypad log --settle {made[-6:]}" in keypad("info", link).stderr
    assert keypad("log", "--settle", "nonsense").code == 2
    assert keypad("log", "--settle", made[-6:]).code == 0
    assert keypad("info", link).stderr == ""


def test_values_tried_without_a_save_are_saved_by_the_same_command_with_one(keypad, served):
    drive, link = served("tcp")
    assert keypad("set", link, "DRV-03=5", "--no-save", "--yes").code == 0
    assert keypad("set", link, "DRV-04=30", "--yes", "--json").json["steps"] == []
    assert drive.stored["DRV-03"] == 200
    assert "left DRV-03 unsaved" in keypad("set", link, "DRV-03=5", "--yes").stderr
    assert drive.stored["DRV-03"] == 50
    assert keypad("set", link, "DRV-03=5", "--yes", "--json").json["steps"] == []
