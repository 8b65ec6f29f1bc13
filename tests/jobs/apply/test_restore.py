"""Backups, and what applying and comparing them does."""

import random
import tomllib
from contextlib import ExitStack

import pytest

from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.backup import back_up
from keypad_tui.jobs.compare import compare
from keypad_tui.jobs.plan.planning import PlanOptions, plan_project
from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.model.errors import WrongDrive
from keypad_tui.model.problems import errors_in
from keypad_tui.project.reading import load_project
from tests.support.plans import in_memory, said, set_values


@pytest.fixture
def path(tmp_path):
    return tmp_path / "pump.toml"


def project(path, parameters, card="rapienet", model="is7"):
    path.write_text(
        f'format = 1\n[drive]\nmodel = "{model}"\ncard = "{card}"\n[parameters]\n{parameters}\n'
    )
    return load_project(path)


def restore(connection, path, **options):
    return apply_plan(
        connection, plan_project(connection, load_project(path), PlanOptions(**options))
    )


def shuffle(drive, rng, *, odd):
    """Change many settings, each to a word that the drive takes, or with `odd` to any word."""
    for code in rng.sample(drive.profile.settings, 60):
        p = drive.profile.parameters[code]
        word = rng.choice([0, 1, 0x7FFF, 0x8000, 0xFFFF, rng.randrange(0x10000)])
        if not odd:
            word = rng.randint(p.minimum, p.maximum) & 0xFFFF
        then = drive.state.changed({code: word})
        related = (p, *drive.profile.dependents_of(code))
        legal = all(then.allows(q, then.word(q.code)) for q in related if q.code in drive.stored)
        if not p.link and not p.locked_when_hidden and (odd or legal):
            drive.preset({code: word})


@pytest.fixture
def twins(served):
    """Two connections, each with the drive behind it. Modbus TCP spares the pauses of RTU."""
    with ExitStack() as stack:

        def one(**options):
            drive, link = served("tcp", timeout=1, **options)
            return stack.enter_context(connect(link)), drive

        yield lambda **options: (one(**options), one(**options))


@pytest.mark.parametrize(
    ("seed", "options"),
    list(
        enumerate(
            [{}, {"card": "canopen", "unused": "refuse"}, {"card": "profibus", "hidden": "absent"}]
        )
    ),
)
def test_a_restored_backup_leaves_no_difference(path, twins, seed, options):
    rng = random.Random(seed)
    (source, original), (target, clone) = twins(**options)
    shuffle(original, rng, odd=False)
    shuffle(clone, rng, odd=False)
    words = back_up(source, path).words
    assert compare(ProjectTarget(path), target).differences
    result = restore(target, path)
    assert result.ok, result.as_json()
    assert compare(ProjectTarget(path), target).differences == []
    assert {c: clone.stored[c] for c in words if c in clone.stored} == {
        c: original.ram[c] for c in words if c in clone.stored
    }


@pytest.mark.parametrize(("seed", "card"), list(enumerate(["rapienet", "canopen", "profibus"])))
def test_words_that_the_profile_cannot_hold_are_restored_as_they_were(
    path, twins, seed, card, monkeypatch
):
    (source, original), (target, clone) = twins(card=card)
    shuffle(original, random.Random(seed), odd=True)
    # As a drive whose firmware takes more than the profile knows.
    monkeypatch.setattr(clone, "check_setting", lambda *_: None)
    back_up(source, path)
    assert errors_in(load_project(path).check()) == []
    assert restore(target, path).ok
    assert clone.stored == original.stored


def test_a_backup_tells_a_zero_from_a_code_that_is_absent(tmp_path):
    files = {}
    for unused in ("zero", "refuse"):
        back_up(in_memory(f"unused={unused}")[0], tmp_path / unused)
        files[unused] = tomllib.loads((tmp_path / unused).read_text())
    assert files["zero"]["raw"]["DRV-22..99"] == 0
    assert "DRV-22..99" in files["refuse"]["backup"]["absent"]
    assert "raw" not in files["refuse"]
    assert files["zero"]["parameters"] == files["refuse"]["parameters"]
    assert "DRV-03 = 20.0                 # Acc Time, s" in (tmp_path / "zero").read_text()


def test_a_restore_onto_its_own_drive_writes_nothing(path):
    connection, drive = in_memory(words={"DRV-20": 5000, "DRV-06": 9, "COM-15": 0})
    back_up(connection, path)
    assert restore(connection, path).summary == "Nothing to change."
    assert not drive.writes


@pytest.mark.parametrize(("card", "model"), [("canopen", "is7"), ("none", "f7")])
def test_a_project_for_another_card_or_model_is_refused(path, card, model):
    connection, _ = in_memory()
    with pytest.raises(WrongDrive, match="Nothing was written"):
        plan_project(connection, project(path, "", card, model))


def test_another_size_or_firmware_is_a_warning(path):
    back_up(in_memory("size=11&firmware=1.41")[0], path)
    plan = plan_project(in_memory()[0], load_project(path))
    assert not plan.blocked
    assert "11 kW" in said(plan)
    assert "other firmware" in said(plan)


def test_a_project_without_a_card_is_judged_by_the_drives_card(path):
    connection, _ = in_memory("card=canopen")
    assert plan_project(connection, project(path, "COM-07 = 200", "unknown")).blocked
    assert not plan_project(connection, project(path, "COM-07 = 100", "unknown")).blocked


def test_a_backup_from_an_unknown_card_never_triggers_an_action(path, twins):
    (source, original), _ = twins(card="profibus", slots="no")
    original.preset({"COM-13": 1, "DRV-03": 50})
    back_up(source, path)
    (target, drive), _ = twins(card="profibus")
    assert restore(target, path).ok
    assert [address for address, _ in drive.writes] == [0x1103, 0x03E0, 0x03E0]


@pytest.mark.parametrize("card", ["rapienet", "unknown"])
def test_a_clone_keeps_its_own_addresses(path, card):
    project(path, "COM-01 = 9\nCOM-07 = 9\nCOM-13 = 9\nDRV-03 = 9", card)
    with connect("sim://is7", OpenOptions(card=card)) as connection:
        plan = plan_project(connection, load_project(path), PlanOptions(skip_address=True))
    assert plan.words == {"DRV-03": 90}


def test_a_time_is_compared_and_written_at_the_drives_own_scale(path):
    connection, drive = in_memory(words={"BAS-09": 0})
    project(path, "DRV-03 = 20.0")
    (difference,) = compare(ProjectTarget(path), connection).differences
    assert (difference.a.text, difference.b.text) == ("20.0 s", "2.00 s")
    restore(connection, path)
    assert drive.ram["DRV-03"] == 2000
    assert compare(ProjectTarget(path), connection).differences == []


@pytest.mark.parametrize(("size", "usual", "other"), [("7.5", 20, 60), ("90", 60, 20)])
def test_the_defaults_depend_on_the_size_of_a_drive_and_of_its_backup(path, size, usual, other):
    connection, _ = in_memory(f"size={size}")
    set_values(connection, f"DRV-03={other}")
    back_up(connection, path)
    for target in (connection, ProjectTarget(path)):
        (difference,) = compare(target, None).differences
        assert (difference.a.value, difference.b.value) == (other, usual)


def test_a_missing_setting_is_listed_apart_from_unused_codes(path):
    connection, _ = in_memory("unused=refuse")
    project(path, '[raw]\n"DRV-90..97" = 0\nDRV-98 = 7')
    lines = plan_project(connection, load_project(path)).skipped_lines
    assert "Not written: DRV-90..97 (the drive lacks them" in lines[0]
    assert "DRV-98" in lines[1]
