"""keypad io, against literal words, over each link, and on the simulator's own terminals."""

import pytest

from keypad_tui.drives.terminals.table import terminal_table
from keypad_tui.model.profile.loading import load_profile


def lines(run):
    return [" ".join(line.split()) for line in run.stdout.splitlines()]


def by_name(document):
    groups = ("inputs", "analog_inputs", "outputs")
    return {each["name"]: each for group in groups for each in document[group]}


def test_each_terminal_has_its_function_and_state(keypad):
    run = keypad("io", "sim://is7?terminals=P1:on,V1:2.5")
    assert run.code == 0
    assert {
        "P1 FX forward run ON",
        "P2 RX reverse run OFF",
        "V1 analog input 2.5 V 25 %",
        "I1 analog input 0.0 mA no signal",
        "Relay 2 Run ON",
        "Run from terminals P1 forward is ON",
    } <= set(lines(run))
    assert "P9" not in run.stdout


def test_the_words_are_taken_from_the_manuals_addresses(keypad, served):
    drive, link = served("tcp", timeout=5)
    words = {0x0320: 0b1000_0010, 0x0321: 0b100, 0x1514: 800, 0x1107: 3, 0x1548: 0, 0x1557: 0b1000}
    read_word = drive.read_word
    drive.read_word = lambda address: words[address] if address in words else read_word(address)
    document = keypad("io", link, "--json").json
    found = by_name(document)
    assert [name for name, each in found.items() if each.get("on")] == ["P2", "P8", "Q1"]
    assert (found["P4"]["normally_closed"], found["P4"]["active"]) == (True, True)
    assert (found["I1"]["value"], found["I1"]["percent"]) == (8.0, 25.0)
    assert document["set_frequency"] == "15.00 Hz"
    assert document["run_source"]["detail"] == "P2 reverse is ON"
    assert not drive.writes


@pytest.mark.parametrize(
    ("scheme", "card"), [("enip", "rapienet"), ("canopen", "canopen"), ("profibus", "profibus")]
)
def test_each_card_shows_the_terminals(keypad, served, scheme, card):
    _, link = served(scheme, card=card, terminals="P5:on,I1:12", timeout=5)
    found = by_name(keypad("io", link, "--yes", "--json").json)
    assert (found["P5"]["on"], found["P1"]["on"], found["I1"]["value"]) == (True, False, 12.0)


def test_what_a_drive_does_not_give_is_said_and_not_shown_as_off(keypad, served):
    drive, link = served("tcp", unused="refuse", timeout=5)
    present = drive._present
    drive._present = lambda at: None if at in (0x0320, 0x155A, 0x1514) else present(at)
    run = keypad("io", link)
    assert {"P1 FX forward run not known", "I1 analog input not known"} <= set(lines(run))
    assert "does not give the state of the digital inputs, I1" in run.stderr
    notes = [each["id"] for each in keypad("doctor", link, "--quick", "--json").json["notes"]]
    assert "terminals-not-read" in notes
    assert "run-input-open" not in notes


def test_a_yaskawa_drive_shows_what_its_profile_knows(keypad):
    run = keypad("io", "sim://g5?terminals=S1:on,S4:on,A1:50", "--json").json
    found = by_name(run)
    assert (found["S4"]["on"], found["S4"]["function"]) == (True, None)
    assert (run["run_source"]["detail"], run["set_frequency"]) == ("S1 forward is ON", "30.00 Hz")


@pytest.mark.parametrize(
    ("terminals", "message"),
    [
        ("P9:on", 'no input "P9". It has P1'),
        ("P1:maybe", "Give on or off"),
        ("I1:21", "Give 0 to 20 mA"),
        ("I1:nan", "Give 0 to 20 mA"),
        ("V1", "Give -10 to 10 V"),
    ],
)
def test_a_bad_terminal_option_is_explained(keypad, terminals, message):
    run = keypad("io", f"sim://is7?terminals={terminals}")
    assert (run.code, message in run.stderr) == (2, True)


@pytest.mark.parametrize("model", ["is7", "f7", "g7", "g5"])
def test_the_table_names_only_codes_and_choices_that_exist(model):
    profile = load_profile(model)
    table, known = terminal_table(profile), profile.parameters
    codes = [*table.inputs.state, *table.outputs.state, *table.steps, table.jog, table.in_use]
    codes += [c for each in table.analog.values() for c in (each.level, *each.line, each.inverted)]
    assert set(filter(None, codes)) <= set(known)
    assert set(table.run.sources) == set(known[table.run.code].choices.values())
    for bank in (table.inputs, table.outputs):
        labels = {x for code in bank.functions.values() for x in known[code].choices.values()}
        assert {*bank.roles, *bank.meanings} <= labels | set(bank.fixed.values())
