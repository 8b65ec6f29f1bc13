import shlex

import pytest

from keypad_tui.jobs.doctor.leds import card_leds, led_findings
from keypad_tui.model.profile.loading import load_profile
from tests.support.projects import write_project


def about_leds(document):
    return [e["id"] for e in document["findings"] + document["notes"] if e["id"].startswith("led")]


@pytest.mark.parametrize("card", ["rapienet", "canopen"])
def test_a_healthy_card_is_cleared_within_two_seconds_of_samples(keypad, clock, card):
    document = keypad("doctor", f"sim://is7?card={card}", "--json").json
    assert (document["leds"]["CPU"], about_leds(document)) == ("blinking", [])
    assert clock.now < 2


@pytest.mark.parametrize(
    ("card", "shown"),
    [
        *(("rapienet", f"ERROR:{state}") for state in ("slow", "in-step", "out-of-step", "on")),
        *(("canopen", f"ERR:{state}") for state in ("slow", "in-step", "out-of-step")),
        *(("canopen", f"BUS:{state}") for state in ("slow", "in-step", "off")),
        *(("canopen", shown) for shown in ("NODE:off", "NODE:in-step", "CPU:off")),
        ("rapienet", "LINK2:off"),
    ],
)
def test_each_sampled_pattern_gives_its_own_entry(keypad, card, shown):
    document = keypad("doctor", f"sim://is7?card={card}&leds={shown}", "--json").json
    assert about_leds(document) == [f"led-{shown.replace(':', '-').lower()}"]


@pytest.mark.parametrize(("card", "led"), [("rapienet", "error"), ("canopen", "err")])
def test_a_missed_comm_update_is_found_and_mended(keypad, served, card, led):
    drive, link = served("rtu+tcp", card=card, timeout=5)
    drive.ram["COM-07"] = 9
    finding = keypad("doctor", link, "--json").json["findings"][0]
    assert finding["id"] == f"led-{led}-slow"
    assert keypad(*shlex.split(finding["command"])[1:], "--yes").code == 0
    assert about_leds(keypad("doctor", link, "--json").json) == []


def test_a_simulated_node_0_blinks_out_of_step(keypad, served):
    drive, link = served("rtu+tcp", card="canopen", timeout=5)
    drive.preset({"COM-07": 0})
    assert keypad("doctor", link, "--json").json["leds"]["ERR"] == "out-of-step"


@pytest.mark.parametrize(
    ("scheme", "entries"), [("rtu+tcp", ["led-cpu-off"]), ("canopen", ["leds-not-read"])]
)
def test_all_leds_dark_is_a_dead_card_unless_the_card_itself_says_so(
    keypad, served, scheme, entries
):
    _, link = served(scheme, card="canopen", leds="CPU:off,NODE:off,BUS:off", timeout=5)
    assert about_leds(keypad("doctor", link, "--json").json) == entries


def test_undocumented_bits_are_not_guessed(keypad):
    document = keypad("doctor", "sim://is7?card=profibus", "--json").json
    assert (document["leds"], about_leds(document)) == ({}, ["leds-not-read"])
    told = keypad("doctor", "sim://is7?card=profibus", "--led", "data_ex=OFF", "--json").json
    assert about_leds(told) == ["led-data_ex-off"]


def test_a_link_too_slow_to_sample_says_so(keypad, clock):
    clock.stretch = 20
    document = keypad("doctor", "sim://is7?card=canopen", "--json").json
    assert (document["leds"], about_leds(document)) == ({}, ["leds-not-read"])


def test_a_pattern_that_no_manual_lists_is_a_note(keypad):
    document = keypad("doctor", "sim://is7?card=canopen&leds=NODE:slow", "--json").json
    assert "led-node-unlisted" in [note["id"] for note in document["notes"]]


def test_what_the_user_sees_counts_for_more_than_the_samples(keypad):
    document = keypad("doctor", "sim://is7", "--led", "LINK1=orange", "--json").json
    assert about_leds(document) == ["led-link1-orange"]


@pytest.mark.parametrize(
    ("card", "healthy"),
    [
        ("rapienet", "CPU=blinking ERROR=off LINK1=on LINK2=on"),
        ("canopen", "CPU=blinking ERR=off NODE=on BUS=on"),
        ("profibus", "CPU=blinking ERR=off DATA_EX=on"),
    ],
)
def test_every_state_but_the_healthy_ones_has_an_entry(card, healthy):
    profile = load_profile("is7", card)
    quiet = [
        f"{led.name}={state}"
        for led in card_leds(profile).leds
        for state in led.states
        if not list(led_findings(profile, {led.name: state}))
    ]
    assert quiet == healthy.split()


@pytest.mark.parametrize(
    ("card", "answer", "hint"),
    [
        ("canopen", "ERR=purple", "ERR=off|slow"),
        ("canopen", "LINK1=on", "NODE="),
        ("canopen", "", "BUS="),
        ("unknown", "ERR=slow", "--card"),
        ("none", "ERR=slow", "no card"),
    ],
)
def test_a_bad_answer_lists_the_good_ones(keypad, card, answer, hint):
    run = keypad("doctor", write_project("p.toml", card), "--led", answer)
    assert (run.code, hint in run.stderr) == (2, True)


def test_the_simulator_refuses_a_pattern_that_it_cannot_show(keypad):
    run = keypad("info", "sim://is7?leds=ERROR:purple")
    assert (run.code, "out-of-step" in run.stderr) == (2, True)
