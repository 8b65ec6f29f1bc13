"""Choices explain themselves, and Find knows what a technician would type."""

import pytest

from keypad_tui.model.codes import expand
from keypad_tui.model.profile.catalogue import load_table, models
from keypad_tui.model.profile.choice_help import choice_help
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.names import search


def family(name):
    found = [model for model in models().values() if model.folder.name == name]
    return [load_profile(model.name, card) for model in found for card in model.cards]


def test_profile_show_explains_each_choice(keypad):
    text = " ".join(keypad("profile", "show", "IN-67", "DRV-06").stdout.split())
    for part in ("BX: Blocks the output", "XCEL-L: Selects other", "Fx/Rx-2 [~]: Run and"):
        assert part in text


@pytest.mark.parametrize("code", ["DRV-06", "DRV-07", "DRV-09", "IN-65", "OUT-31", "PRT-12"])
def test_no_choice_of_the_main_lists_lacks_its_sentence(code):
    profile = load_profile("is7")
    parameter = profile.parameters[code]
    assert not [w for w in parameter.choices if not choice_help(profile, parameter, w)]


@pytest.mark.parametrize("name", ["is7", "yaskawa"])
def test_the_tables_name_only_codes_and_labels_that_exist(name):
    profiles = family(name)
    labels = {}
    for profile in profiles:
        for code, parameter in profile.parameters.items():
            labels.setdefault(code, set()).update(parameter.choices.values())
    for entry in load_table(profiles[0].folder, "choices").data["choices"]:
        known = {text for span in entry["codes"] for c in expand(span) for text in labels[c]}
        assert entry.keys() - {"codes"} <= known
    for entry in load_table(profiles[0].folder, "search").data["find"]:
        assert {code for span in entry["codes"] for code in expand(span)} <= labels.keys()


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("auto tune", "BAS-20"),
        ("AUTOTUNE", "BAS-20"),
        ("wire break", "PRT-12"),
        ("wirebr", "PRT-12"),
        ("wire break detection", "PRT-12"),
        ("acctime", "DRV-03"),
        ("cmdsou", "DRV-06"),
        ("no load", "BAS-14"),
        ("4-20mA", "DRV-07"),
        ("flying start", "CON-71"),
        ("min speed", "ADV-25"),
    ],
)
def test_find_puts_the_meant_code_first(query, code):
    assert search(load_profile("is7"), query)[0].code == code


@pytest.mark.parametrize("query", ["acc zzzz", "((", "zz" * 500])
def test_find_gives_nothing_for_nonsense(query):
    assert search(load_profile("is7"), query) == []
