"""Evidence for each field and choice, and what related drives add to it."""

import pytest

from keypad_tui.model.profile.catalogue import load_table, user_overlay_path
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.related import related

SIM = "sim://is7"


def correct(text):
    path = user_overlay_path("is7")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def shown(keypad, *arguments):
    return keypad("profile", "show", *arguments, "--json").json["parameters"][0]


def warnings(run):
    return [each["message"] for each in run.json["problems"] if "related" in each["message"]]


@pytest.mark.parametrize(
    ("label", "mark", "evidence"),
    [("Field Bus", "", "manual"), ("Fx/Rx-2", " [~]", "partial"), ("PLC", " [?]", "unconfirmed")],
)
def test_a_label_carries_its_own_mark_in_the_plan_and_in_get(keypad, label, mark, evidence):
    keypad("new", "p.toml")
    assert f"DRV-06{mark} " in keypad("set", "p.toml", f"DRV-06={label}", "--yes").stdout
    assert keypad("get", "p.toml", "DRV-06").stdout.split("  ")[0] == f"DRV-06{mark}"
    value = keypad("get", "p.toml", "DRV-06", "--json").json["DRV-06"]
    change = keypad("set", SIM, f"DRV-06={label}", "--json").json["changes"][0]
    for each in (value, change):
        assert (each["evidence"], each["value_evidence"]) == ("manual", evidence)


def test_the_manuals_give_four_labels_of_the_two_sources(keypad):
    given = {
        code: [w for w, each in shown(keypad, code)["choice_evidence"].items() if each == "manual"]
        for code in ("DRV-06", "DRV-07")
    }
    assert given == {"DRV-06": ["1", "4"], "DRV-07": ["0", "8"]}


def test_a_ramps_default_and_other_scales_are_not_from_a_manual(keypad):
    keypad("new", "p.toml")
    assert keypad("get", "p.toml", "DRV-04").stdout.startswith("DRV-04 [~]")
    changes = keypad("set", SIM, "BAS-09=0", "DRV-03=5", "--json").json["changes"]
    assert {c["code"]: c["value_evidence"] for c in changes}["DRV-03"] == "partial"


def test_no_manual_says_that_a_profibus_station_needs_comm_update(keypad):
    fields = shown(keypad, "COM-07", "--card", "profibus")["field_evidence"]
    assert (fields["range"], fields["needs_update"]) == ("manual", "unconfirmed")


def test_a_related_drive_confirms_only_the_fields_that_agree(keypad):
    parameter = shown(keypad, "CON-10")
    assert parameter["evidence"] == "partial"
    fields = parameter["field_evidence"]
    assert (fields["decimals"], fields["range"]) == ("partial", "unconfirmed")
    assert fields["name"] == "unconfirmed"
    assert "On the G100, its maximum is 300.0 %." in parameter["evidence_notes"]
    assert "G100 manual" in parameter["sources"][0]


@pytest.mark.parametrize(
    ("edit", "limit"),
    [("PRT-43=151", "at most 150 %"), ("CON-04=0.9", "at least 1.0 kHz"), ("PRT-43=150", "")],
)
def test_a_value_between_the_two_ranges_is_written_with_a_warning(keypad, edit, limit):
    run = keypad("set", SIM, "PRT-42=200", edit, "--yes", "--json")
    assert run.code == 0
    assert [limit in message for message in warnings(run)] == ([True] if limit else [])


def test_a_value_that_only_the_related_drive_takes_is_refused_with_the_way_round(keypad):
    between, beyond = (keypad("set", SIM, f"PRT-29={n}", "--yes") for n in (50, 101))
    assert (between.code, beyond.code) == (2, 2)
    assert "G100" in between.stderr
    assert "G100" not in beyond.stderr


def test_a_manuals_range_is_not_doubted(keypad):
    assert not warnings(keypad("set", f"{SIM}?card=profibus", "COM-30=16", "--json"))


def test_an_overlays_evidence_holds_for_every_field(keypad):
    correct('[DRV-06]\nevidence = "manual"\n[PRT-43]\nevidence = "manual"\n')
    run = keypad("set", SIM, "DRV-06=PLC", "PRT-42=200", "PRT-43=170", "--json")
    assert {c["code"]: c["value_evidence"] for c in run.json["changes"]}["DRV-06"] == "manual"
    assert not warnings(run)


@pytest.mark.parametrize("marks", ['colour = "manual"', '5 = "sure"', "name = 1"])
def test_a_bad_mark_in_an_overlay_is_named(keypad, marks):
    correct(f"[DRV-06]\nevidence_of = {{ {marks} }}\n")
    run = keypad("get", SIM, "DRV-06")
    assert run.code == 2
    assert "evidence_of" in run.stderr


def test_each_entry_for_a_related_drive_names_a_code_and_its_labels():
    profile = load_profile("is7")
    drives = load_table(profile.folder, "related").data["drives"].values()
    codes = {code for drive in drives for code in drive["codes"]}
    assert len(codes) > 250
    for code in codes:
        for other in related(profile, code):
            assert other.choices.items() <= profile.parameters[code].choices.items(), code


@pytest.mark.parametrize(
    ("edit", "word"),
    [("COM-10=500Kbps", 2), ("COM-10=800 kbps", 1), ("COM-10=0.25Mbps", 3), ("COM-03=19.2kbps", 4)],
)
def test_a_bit_rate_is_taken_as_the_manuals_spell_it(keypad, edit, word):
    run = keypad("set", f"{SIM}?card=canopen", edit, "--json")
    assert run.json["changes"][0]["new_raw"] == word


def test_a_bit_rate_must_be_one_of_the_choices(keypad):
    assert keypad("set", f"{SIM}?card=canopen", "COM-10=1Mbps", "--yes").code == 0
    assert keypad("set", f"{SIM}?card=canopen", "COM-10=500Mbps", "--yes").code == 2
