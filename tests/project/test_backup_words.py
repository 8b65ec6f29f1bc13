"""A backup restores the words that it read, whatever the profile says by then."""

import hashlib
import shutil
import tomllib
from pathlib import Path

import pytest

from keypad_tui.model.profile.catalogue import PROFILES, models, user_overlay_path
from keypad_tui.model.profile.loading import load_profile, load_with_overlay
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.state import State
from keypad_tui.project.first_profiles import first_settings
from keypad_tui.project.reading import load_project
from tests.support.cli import run_keypad

FORMAT_1 = Path(__file__).parent.parent / "released" / "samples" / "backup.toml"
TWO_DECIMALS = "[DRV-16]\ndecimals = 2\n"
SWAPPED = '[DRV-15]\nchoices = ["Auto", "Manual"]\n'
# Each of these concerns another code, so one overlay tries them all.
CORRECTIONS = f"""
remove = ["DRV-17"]
{TWO_DECIMALS}{SWAPPED}
[DRV-10]
choices = ["Off", "On"]
[DRV-04]
decimals = 2
min = 0
max = 60
default = 3
[BAS-16]
max = 80
default = 80
[BAS-11]
choices = {{ 1 = "4", 4 = "10" }}
drop = ["min", "max", "default"]
[DRV-11]
at_most = "DRV-19"
[BAS-12]
access = "read-only"
[DRV-98]
name = "New"
decimals = 1
evidence = "partial"
"""
READ = {"DRV-16": 20, "DRV-17": 20, "DRV-15": 0, "DRV-10": 0, "DRV-04": 300, "BAS-16": 88}
READ |= {"BAS-11": 4, "DRV-98": 0}


def correct(text, model="is7"):
    path = user_overlay_path(model)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


def words(path):
    wanted = load_project(path).wanted()
    assert not wanted.problems
    return wanted.words


@pytest.fixture(scope="module")
def taken():
    return {}


@pytest.fixture
def backup(tmp_path, taken):
    path = tmp_path / "pump.toml"
    if not taken:
        assert run_keypad("backup", "sim://is7", path).code == 0
        taken["bytes"] = path.read_bytes()
    path.write_bytes(taken["bytes"])
    return path


@pytest.fixture
def old_backup(tmp_path):
    return shutil.copy(FORMAT_1, tmp_path / "old.toml")


def test_no_correction_changes_what_a_backup_restores(keypad, served, backup):
    drive, link = served("tcp", timeout=5)
    drive.preset(
        {
            code: 1 - word if word < 2 else word + 2
            for code, word in READ.items()
            if code != "DRV-98"
        }
    )
    before = words(backup)
    correct(CORRECTIONS)
    assert words(backup) == before
    assert keypad("check", backup).code == 0
    assert keypad("get", backup, "DRV-16", "--json").json["DRV-16"]["raw"] == 20
    run = keypad("apply", backup, link, "--yes", "--skip-address")
    assert run.code == 0, run.text
    assert "0.20 %" in run.text
    assert {code: drive.stored.get(code, 0) for code in READ} == READ
    differences = keypad("diff", backup, link, "--json").json["differences"]
    assert not READ.keys() & {difference["code"] for difference in differences}


def test_reports_and_folders_show_the_words_that_were_read(keypad, backup):
    correct(TWO_DECIMALS)
    assert keypad("report", backup, "-o", "sheet.csv").code == 0
    rows = backup.with_name("sheet.csv").read_text(encoding="utf-8-sig").splitlines()
    assert "0.20" in next(row for row in rows if "DRV-16" in row)
    assert keypad("diff", backup.parent).code == 0


def test_a_label_that_is_another_choices_number_can_be_set(keypad, backup):
    correct(CORRECTIONS)
    assert keypad("set", backup, "BAS-11=4", "--yes").code == 2
    assert keypad("set", backup, "BAS-11=0x1", "--yes").code == 0
    assert words(backup)["BAS-11"] == 1


def test_a_backup_outlives_the_overlay_that_it_was_taken_under(keypad, backup):
    correct(TWO_DECIMALS + '[DRV-98]\nname = "New"\nevidence = "partial"\n')
    assert keypad("backup", "sim://is7", backup, "--force").code == 0
    before = words(backup)
    user_overlay_path("is7").unlink()
    assert words(backup) == before
    assert keypad("check", backup).code == 0


def test_a_word_goes_back_only_to_the_address_that_it_came_from(keypad, tmp_path):
    path = tmp_path / "fan.toml"
    assert keypad("backup", "sim://f7", path).code == 0
    before = words(path)
    correct("[C1-02]\naddress = 0x0777\n", "f7")
    assert words(path) == {code: word for code, word in before.items() if code != "C1-02"}
    assert "C1-02 was read at 0x0201" in keypad("check", path).text


def test_a_backup_is_standard_toml_and_needs_no_comment(backup):
    text = backup.read_text(encoding="utf-8")
    assert str(tomllib.loads(text)["parameters"]["DRV-16"]) == "2.0"
    bare = [line.partition("  #")[0].replace(" = ", "=") for line in text.splitlines()]
    backup.write_bytes("\r\n".join(bare).encode())
    correct(TWO_DECIMALS)
    assert words(backup)["DRV-16"] == 20


@pytest.mark.parametrize(("typed", "word"), [("3.0", 300), ("2.00", 200), ("2", 200)])
def test_an_edited_line_means_what_was_typed(backup, typed, word):
    correct(TWO_DECIMALS)
    edit(backup, "DRV-16 = 2.0", f"DRV-16 = {typed}")
    assert words(backup)["DRV-16"] == word


def test_ramps_keep_their_times_when_the_scale_is_edited(backup):
    edit(backup, 'BAS-09 = "0.1 sec"', 'BAS-09 = "0.01 sec"')
    assert words(backup)["DRV-03"] == 2000


def test_set_changes_a_word_though_the_line_reads_as_before(keypad, backup):
    correct(TWO_DECIMALS + SWAPPED)
    assert keypad("set", backup, "DRV-15=Manual", "ADV-01=1", "--yes").code == 0
    assert [words(backup)[code] for code in ("DRV-15", "ADV-01", "DRV-16")] == [1, 1, 20]


def test_a_project_that_extends_a_backup_gets_its_words(backup):
    child = backup.with_name("child.toml")
    child.write_text('format = 1\nextends = "pump.toml"\n[parameters]\nDRV-17 = 3.0\n')
    correct(TWO_DECIMALS)
    assert [words(child)[code] for code in ("DRV-16", "DRV-17")] == [20, 30]


def test_a_lost_or_damaged_table_of_words_is_reported(keypad, backup):
    edit(backup, "DRV 01=", "DRV 01:")
    assert "is damaged" in keypad("apply", backup, "sim://is7", "--yes").text
    backup.write_text(backup.read_text(encoding="utf-8").partition("[words]")[0], encoding="utf-8")
    assert "lost the [words] table" in keypad("check", backup).text


def test_the_plan_says_where_format_1_cannot_tell_its_overlay(keypad, old_backup):
    correct(TWO_DECIMALS + SWAPPED)
    run = keypad("apply", old_backup, "sim://is7")
    assert run.code == 1
    doubts = [p.code for p in load_project(old_backup).problems if "does not say" in p.message]
    assert doubts == ["DRV-15", "DRV-16"]
    for said in (run, keypad("get", old_backup, "DRV-16"), keypad("diff", old_backup, "defaults")):
        assert "does not say which" in " ".join(said.text.split())
    assert [words(old_backup)[code] for code in ("DRV-15", "DRV-16")] == [1, 20]


def test_format_1_that_was_written_under_the_overlay_is_read_by_it(keypad, old_backup):
    edit(old_backup, "DRV-16 = 2.0 ", "DRV-16 = 0.20")
    assert "more decimals" in keypad("check", old_backup).text
    correct(TWO_DECIMALS)
    assert words(old_backup)["DRV-16"] == 20
    assert not load_project(old_backup).problems


def test_a_corrected_shipped_profile_leaves_format_1_as_it_was(
    keypad, old_backup, tmp_path, monkeypatch
):
    before = words(old_backup)
    (tmp_path / "shipped.toml").write_text(CORRECTIONS)
    corrected = load_with_overlay("is7", "rapienet", tmp_path / "shipped.toml")
    for module in ("reading", "backup_lines"):
        monkeypatch.setattr(f"keypad_tui.project.{module}.load_profile", lambda *_, **__: corrected)
    assert words(old_backup) == before
    assert keypad("check", old_backup).code == 0
    assert keypad("set", old_backup, "DRV-16=1.5", "DRV-15=Manual", "--yes").code == 0
    assert words(old_backup) == before | {"DRV-16": 150, "DRV-15": 1}


@pytest.mark.parametrize(
    ("family", "digest"), [("is7", "8370d124452c6ac9"), ("yaskawa", "703ce64464c73d67")]
)
def test_the_record_of_the_first_profiles_never_changes(family, digest):
    text = (PROFILES / family / "format-1.json").read_text()
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == digest


@pytest.mark.parametrize("model", ["is7", "f7", "g7", "g5"])
def test_a_label_in_a_stored_project_is_never_given_to_another_word(model):
    """A project that is no backup holds only labels, so the shipped ones must keep reading."""
    tried = set()
    for card in models()[model].cards:
        profile = load_profile(model, card, user_overlay=False)
        state = State(profile, {})
        for code, first in first_settings(profile.folder, model, card).items():
            now = profile.parameters.get(code)
            if now is None or (key := (str(first.choices), str(now.choices))) in tried:
                continue
            tried.add(key)
            for word in first.choices:
                assert parse_value(state, now, value_text(state, first, word)) == word, code
