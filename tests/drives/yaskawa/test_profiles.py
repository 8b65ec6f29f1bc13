"""The three profiles as data, the order of writes that they give, and the family's bounds."""

import ast
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.ordering import write_order
from keypad_tui.model.values.state import State

PACKAGE = Path(keypad_tui.__file__).parent
POINTS = ("E1-09", "E1-07", "E1-06", "E1-04")


@pytest.mark.parametrize("card", ["si-p1", "none", "unknown"])
def test_every_entry_has_help_and_an_address_of_its_own(model, card):
    profile = load_profile(model, card)
    assert [code for code, p in profile.parameters.items() if not p.help] == []
    assert len(profile.by_address) == len(profile.parameters)
    conditions = [*profile.conditions.values(), *(rule.when for rule in profile.rules)]
    named = {*profile.roles.values(), *(code for each in conditions for code in each.codes)}
    assert named <= profile.parameters.keys()


def test_nothing_claims_a_manual_since_none_gave_a_parameter_table(model):
    assert "manual" not in {p.evidence for p in load_profile(model).parameters.values()}


@pytest.mark.parametrize(
    ("name", "addresses"),
    [
        ("f7", {"U1-01": 0x40, "U1-30": 0x5D, "H5-01": 0x425, "F6-01": 0x3A2, "E2-01": 0x30E}),
        ("g5", {"U1-01": 0x20, "U1-24": 0x37, "H5-01": 0x41C, "F9-06": 0x39E, "o2-04": 0x508}),
    ],
)
def test_the_g5_keeps_some_words_elsewhere(name, addresses):
    parameters = load_profile(name).parameters
    assert {code: parameters[code].address for code in addresses} == addresses
    assert ("F6-01" in parameters) != ("F9-06" in parameters)


def planned(values):
    with connect("sim://f7") as connection:
        return list(keypad_tui.plan(connection, values).words.items())


def test_a_scale_is_written_before_what_it_scales():
    assert planned({"C1-01": 10, "C1-10": 0}) == [("C1-10", 0), ("C1-01", 1000)]
    assert planned({"d1-01": 900, "o1-03": 4}) == [("o1-03", 4), ("d1-01", 900)]


def test_a_preset_follows_the_maximum_that_makes_room_for_it():
    assert planned({"d1-01": 90, "E1-04": 100}) == [("E1-04", 1000), ("d1-01", 9000)]


def in_order(low, middle, base, top):
    return low <= middle < base <= top and top >= 400


curves = st.lists(st.integers(0, 4000), min_size=4, max_size=4).map(sorted)
curves = curves.filter(lambda curve: in_order(*curve))


@settings(max_examples=150)
@given(curves, curves)
def test_the_vf_points_keep_their_order_after_every_write(old, new):
    words = dict(zip(POINTS, old, strict=True))
    changes = dict(zip(POINTS, new, strict=True))
    for code in write_order(State(load_profile("g7"), dict(words)), changes):
        words[code] = changes[code]
        assert in_order(*words.values())
    assert words == changes


@pytest.mark.parametrize(
    ("edit", "limit"),
    [("E1-04=50", "E1-06"), ("E1-07=60", "E1-06"), ("E1-09=3.1", "E1-07"), ("d1-01=61", "E1-04")],
)
def test_a_point_out_of_order_is_refused_and_names_its_limit(keypad, edit, limit):
    run = keypad("set", "sim://f7", edit, "--yes")
    assert run.code == 2 and f"set by {limit}" in run.text


def vendor_checks(path):
    """Imports of the family's modules, and tests that name the vendor, a model or the card."""
    vendor = re.compile(r"yaskawa|['\"](f7|g7|g5|si-p1)['\"]", re.IGNORECASE)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        kinds = (ast.Import, ast.ImportFrom, ast.Compare, ast.MatchValue)
        if isinstance(node, kinds) and vendor.search(ast.unparse(node)):
            yield ast.unparse(node)


def test_only_the_familys_own_modules_know_the_vendor():
    checks = {
        path.relative_to(PACKAGE).as_posix(): found
        for path in PACKAGE.rglob("*.py")
        if (found := list(vendor_checks(path)))
    }
    assert "sim/yaskawa/drive.py" in checks
    own = re.compile(r"(drives|sim)/yaskawa/.*|.*profibus.*")
    assert {name: found for name, found in checks.items() if not own.fullmatch(name)} == {}
