import pytest

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import user_overlay_path
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Evidence
from tests.support.states import CARDS, factory_state

# From the memory map in the PROFIBUS card's manual.
BASES = {
    "DRV": 0x1100, "BAS": 0x1200, "ADV": 0x1300, "CON": 0x1400, "IN": 0x1500, "OUT": 0x1600,
    "COM": 0x1700, "APP": 0x1800, "AUT": 0x1900, "APO": 0x1A00, "PRT": 0x1B00, "M2": 0x1C00,
    "CNF": None,
}  # fmt: skip


def test_the_groups_are_in_keypad_order_at_the_manuals_addresses():
    groups = load_profile("is7").groups
    assert [(name, group.base) for name, group in groups.items()] == list(BASES.items())


@pytest.mark.parametrize("card", CARDS)
def test_the_everyday_groups_have_help(card):
    profile = load_profile("is7", card)
    codes = [c for g in ("DRV", "BAS", "COM", "PRT", "CNF") for c in profile.groups[g].codes]
    assert [code for code in codes if not profile.parameters[code].help] == []


@pytest.mark.parametrize("card", CARDS)
def test_the_defaults_lie_within_each_others_bounds(card):
    state = factory_state(card)
    parameters = state.profile.parameters
    assert [c for c, word in state.words.items() if not state.allows(parameters[c], word)] == []


def test_each_card_has_the_defaults_of_its_manual():
    ethernet, canopen = factory_state("rapienet").words, factory_state("canopen").words
    assert [ethernet[f"COM-{n}"] for n in range(10, 26)] == [
        *(192, 168, 1, 101), *(255, 255, 255, 0), *(192, 168, 1, 10), 0, 1, 1, 0,
    ]  # fmt: skip
    assert (ethernet["COM-07"], ethernet["COM-32"]) == (10, 0x000E)
    assert (canopen["COM-07"], canopen["COM-32"]) == (1, 0x000D)


def test_only_the_cards_own_settings_need_comm_update():
    parameters = load_profile("is7", "rapienet").parameters.values()
    assert [p.code for p in parameters if p.needs_update] == [
        "COM-07", *(f"COM-{n}" for n in range(10, 26)),
    ]  # fmt: skip


@pytest.mark.parametrize("code", ["DRV-03", "DRV-04", "PRT-14", "COM-32", "CNF-30"])
def test_a_disagreement_between_manuals_is_explained(code):
    assert "manual" in load_profile("is7").parameters[code].note


def test_what_no_manual_confirms_is_marked():
    parameters = load_profile("is7").parameters
    assert [parameters[c].evidence.mark for c in ("DRV-03", "DRV-20", "DRV-02")] == ["", "~", "?"]
    assert {p.evidence for c, p in parameters.items() if c[:3] == "APO"} == {Evidence.UNCONFIRMED}


def load_with(overlay):
    path = user_overlay_path("is7")
    path.parent.mkdir(parents=True)
    path.write_text(overlay)
    return load_profile("is7", "rapienet")


def test_a_users_overlay_replaces_single_keys():
    parameter = load_with("[DRV-20]\nmax = 120.00").parameters["DRV-20"]
    assert (parameter.name, parameter.maximum) == ("Max Freq", 12000)


@pytest.mark.parametrize(
    ("overlay", "said"),
    [
        ("[DRV-03", "Cannot read"),
        ("[DRV-03]\nmaxx = 5", '"maxx" is not a known key'),
        ("[DRV-03]\nmax = '5'", '"max" must be a number'),
        ("[DRV-03]\nmax = 5.55", "does not fit a word"),
        ("[DRV-03]\nmax = 7000", "does not fit a word"),
        ("[DRV-03]\nmax = 5", '"default" is outside'),
        ("[DRV-03]\nstop_only = 1", "must be of type bool"),
        ("[DRV-03]\nevidence = 'sure'", "must be one of"),
        ("[DRV-03]\nscales = [{ when = 'BAS-09 = 0', decimals = -1 }]", "must be 0 to 4"),
        ("[DRV-03]\nat_most = 'DRV-97'", "DRV-97, which is not defined"),
        ("[DRV-03]\nshown_when = '__import__(\"os\")'", "is not a test"),
        ("[DRV-03]\naddress = 0x0006", "same address"),
        ("[DRV-03]\naddress = 0x10000", '"address" must be'),
        ("[DRV-06]\nchoices = 'nothing'", "names no list"),
        ("[COM-02]\ndefault = 1", "not one of the choices"),
        (f"[PRT-50]\nbits = {list('abcdefghijklmnopq')}", "do not fit one word"),
        ("[DRV-97]\nname = 'New'", '"evidence" is missing'),
        ("[DRV-3]\nname = 'New'\nevidence = 'manual'", "is not a code"),
        ("[XYZ-01]\nname = 'New'\nevidence = 'manual'", "is in none of"),
        ("remove = ['DRV-09..01']", "is not a code"),
        ("[compounds]\nip = { title = 'IP', codes = 'COM-10..11' }", "four codes"),
        ("[[rule]]\nwhen = 'XYZ-01 = 1'\nlevel = 'note'\nmessage = 'x'", "not defined"),
    ],
)
def test_bad_profile_data_is_refused_with_its_file(overlay, said):
    with pytest.raises(BadInput) as refusal:
        load_with(overlay)
    assert said in str(refusal.value)
    assert str(user_overlay_path("is7")) in str(refusal.value)


@pytest.mark.parametrize(
    ("model", "card", "hint"), [("is8", "none", "is7"), ("is7", "canopn", "canopen")]
)
def test_a_mistyped_model_or_card_gets_a_suggestion(model, card, hint):
    with pytest.raises(BadInput, match=f'Did you mean "{hint}"'):
        load_profile(model, card)
