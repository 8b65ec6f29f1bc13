from pathlib import Path

import pytest

from keypad_tui.model.profile.catalogue import user_overlay_path

DOCS = Path(__file__).parents[3] / "docs"


def test_the_list_counts_each_models_evidence(keypad):
    listed = {each["model"]: each for each in keypad("profile", "list", "--json").json}
    assert {"is7", "f7", "g7", "g5"} <= listed.keys()
    assert sum(listed["is7"]["evidence"].values()) == listed["is7"]["parameters"] > 500
    assert keypad("profile", "--json").json == keypad("profile", "--json", "list").json


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["drv3"], "Acc Time"),
        (["COM-10", "--card", "canopen"], "500 kbit/s"),
        (["ip", "--card", "rapienet"], "COM-13"),
        (["f7", "C1"], "C1-02"),
        (["lost command"], "PRT-12"),
        ([], "0h0300"),
    ],
)
def test_show_finds_by_code_group_and_words(keypad, arguments, words):
    run = keypad("profile", "show", *arguments)
    assert (run.code, words in run.stdout) == (0, True)
    assert keypad("profile", "show", *arguments, "--json").json["parameters"]


@pytest.mark.parametrize("query", ["zzzz", "DRV-97"])
def test_show_refuses_what_the_profile_lacks(keypad, query):
    assert keypad("profile", "show", query).code == 2


@pytest.mark.parametrize(
    "link", ["sim://is7", "sim://is7?card=profibus&unused=refuse&hidden=absent", "sim://g5"]
)
def test_a_drive_that_fits_the_profile_shows_no_difference(keypad, link):
    run = keypad("profile", "verify", link)
    assert run.code == 0, run.text


def test_verify_reports_absent_and_unknown_codes_and_odd_values_by_reading(keypad, served):
    drive, link = served("tcp", card="rapienet", unused="refuse", timeout=5)
    drive.preset({"DRV-03": 7000, "DRV-06": 77})
    path = user_overlay_path("is7")
    path.parent.mkdir(parents=True)
    path.write_text('remove = ["DRV-02"]\n[DRV-97]\nname = "Mine"\nevidence = "unconfirmed"\n')
    run = keypad("profile", "verify", link, "--json")
    assert (run.code, run.json["absent"]) == (1, ["DRV-97"])
    assert run.json["unknown"] == [{"code": "DRV-02", "raw": 0}]
    odd = [(each["code"], each["raw"]) for each in run.json["out_of_range"]]
    assert (odd, len(drive.writes)) == ([("DRV-03", 7000), ("DRV-06", 77)], 0)


@pytest.mark.parametrize(("model", "family"), [("is7", "is7"), ("f7", "yaskawa")])
def test_the_parameter_reference_is_current(keypad, model, family):
    command = f"profile show --model {model} --markdown"
    page = DOCS / f"parameters-{family}.md"
    current = page.read_text("utf-8") == keypad(*command.split()).stdout
    assert current, f"The profiles have changed. Run: keypad {command} > docs/{page.name}"


def test_show_names_the_model_that_has_a_foreign_code(keypad):
    assert "--model f7" in keypad("profile", "show", "C1-01").text
