"""What the docs say that their examples give. test_pages.py checks only that they run."""

import re
import shlex
from pathlib import Path

import pytest

from keypad_tui.jobs.plant.simulation import USUAL_PORT, simulated_plant
from keypad_tui.model.profile.catalogue import user_overlay_path
from tests.support.made_up import MODEL, write_files

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.M | re.S)


def run_examples(keypad, block, port):
    lines = block.replace(str(USUAL_PORT), str(port)).splitlines()
    return [keypad(*shlex.split(line)[1:]) for line in lines]


@pytest.fixture
def port(keypad, free_port):
    with simulated_plant(Path("plant"), free_port):
        yield free_port


@pytest.mark.posix
def test_the_practice_plant_has_seven_drives_and_some_differ(keypad, port):
    table = [
        "File           Drive     Result",
        "conveyor.toml  Conveyor  same in 2 parameters",
        "fan1.toml      Fan 1     same in 2 parameters",
        "fan2.toml      Fan 2     2 differences",
        "mixer.toml     Mixer     same in 2 parameters",
        "pump1.toml     Pump 1    same in 2 parameters",
        "pump2.toml     Pump 2    1 difference",
        "winder.toml    Winder    same in 1 parameter",
        "5 of 7 drives in order.",
    ]
    diff = keypad("diff", "plant", "--yes")
    assert [line for line in table if line not in diff.stdout] == []


@pytest.mark.posix
def test_the_scan_examples_find_the_plants_drives(keypad, port):
    runs = run_examples(keypad, blocks("first-contact.md", "sh")[-1], port)
    assert [run.stdout.count("LS Electric iS7") for run in runs] == [2, 2, 1, 1]


def test_the_example_table_and_overlay_give_the_same_limit(keypad):
    Path("t.csv").write_text(*blocks("profiles.md", "csv"))
    assert keypad("profile", "import", "t.csv").code == 0
    imported = keypad("profile", "show", "DRV-11", "--json").json
    user_overlay_path("is7").write_text(blocks("profiles.md", "toml")[0])
    assert keypad("profile", "show", "DRV-11", "--json").json == imported
    assert imported["parameters"][0]["max"] == 120


def test_the_example_card_and_model_are_detected(keypad):
    cards, card, model = blocks("development/architecture.md", "toml")
    write_files("is7", {"models.toml": cards, "cards/loopnet.toml": card})
    write_files("zx9", MODEL | {"models.toml": model})
    assert keypad("info", "sim://is7?card=loopnet", "--json").json["card"] == "loopnet"
    assert keypad("info", "sim://zx9", "--json").json["model"] == "zx9"
