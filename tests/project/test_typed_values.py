"""One value means the same as an argument, in a project and on the screen."""

import pytest

from keypad_tui.model.profile.catalogue import user_overlay_path
from keypad_tui.model.values.edits import resolve
from keypad_tui.panel.editors import editor_for
from keypad_tui.panel.keys import Key
from keypad_tui.project.reading import load_project
from tests.support.states import factory_state

HEAD = 'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\n[parameters]\n'


def on_the_screen(code, typed, *keys):
    state = factory_state()
    editor = editor_for(state, state.profile.parameters[code])
    editor.type(typed)
    for key in keys:
        editor.press(key)
    return resolve(state, [editor.edit()])


@pytest.mark.parametrize(
    ("code", "typed", "spellings"),
    [
        ("IN-87", "1001", {"0b1001": 9, "0x3E9": 1001}),
        ("PRT-50", "10", {"0b10": 2, "0xA": 10}),
        ("COM-31", "1103", {"0x1103": 0x1103, "0x044F": 1103}),
        ("COM-31", "311", {"0x0311": 0x311, "0x0137": 311}),
        ("DRV-14", "4", {"2.2 kW": 4, "3.7 kW": 5}),
        ("M2-06", "11", {"22 kW": 11, "11 kW": 8}),
        ("BAS-09", "1", {"0.1 sec": 1, "1 sec": 2}),
        ("IN-85", "1.000", {"1000": 1000, "1": 1}),
    ],
)
def test_two_readings_are_refused_with_a_spelling_for_each(
    keypad, tmp_path, code, typed, spellings
):
    path = tmp_path / "pump.toml"
    screen = on_the_screen(code, typed)
    said = [problem.message for problem in screen.problems]
    # The screen's list puts the cursor on the row that shows the typed value, if there is one.
    assert screen.words == {"M2-06": {code: 8}, "BAS-09": {code: 2}}.get(code, {})
    for value in (typed, f'"{typed}"'):
        path.write_text(f"{HEAD}{code} = {value}\n")
        run = keypad("check", path, "--json")
        assert run.code == 2
        said.append(run.json["problems"][0]["message"])
    path.write_text(HEAD)
    assert keypad("set", path, f"{code}={typed}", "--yes").code == 2
    assert len(set(said)) == 1
    for spelling, word in spellings.items():
        assert spelling in said[0]
        path.write_text(f'{HEAD}{code} = "{spelling}"\n')
        assert load_project(path).wanted().words == {code: word}


@pytest.mark.parametrize(
    ("code", "typed", "word"),
    [
        ("IN-87", "0b1001", 9),
        ("IN-87", "5", 5),
        ("IN-87", "10000000001", 0x401),
        ("COM-31", "0x0311", 0x311),
        ("COM-31", "10", 10),
        ("COM-24", "21", 1),
        ("DRV-06", "4", 4),
        ("DRV-06", "4.0", 4),
        ("ADV-10", "true", 1),
        ("DRV-14", "11.0", 8),
    ],
)
def test_one_reading_is_taken(tmp_path, code, typed, word):
    path = tmp_path / "pump.toml"
    path.write_text(f"{HEAD}{code} = {typed}\n")
    assert load_project(path).wanted().words == {code: word}
    assert on_the_screen(code, typed).words == {code: word}


def test_an_arrow_settles_a_doubtful_choice():
    assert on_the_screen("DRV-14", "4", Key.DOWN).words == {"DRV-14": 4}


@pytest.mark.parametrize("edit", ["PRT-50=0010", "COM-31=0311"])
def test_a_plain_word_in_keypad_digits_is_refused(keypad, edit):
    run = keypad("set", "sim://is7", edit, "--raw", "--yes")
    assert run.code == 2
    assert "may be" in run.text


def test_hex_digits_are_not_taken_for_a_power_of_ten(keypad, tmp_path):
    (path := tmp_path / "pump.toml").write_text(f"{HEAD}COM-31 = 1E03\n")
    run = keypad("check", path)
    assert (run.code, "may be hex" in run.text) == (2, True), run.text


@pytest.mark.parametrize(
    ("edit", "word"),
    [("DRV-15=m³/h", 0), ("DRV-15=1", 1), ("DRV-15=3", 3), ("IN-85=5 µs", 5), ("IN-86=5 1/min", 5)],
)
def test_a_label_or_a_unit_of_an_overlay_can_be_typed_and_saved(keypad, tmp_path, edit, word):
    (overlay := user_overlay_path("is7")).parent.mkdir(parents=True)
    overlay.write_text(
        '[DRV-15]\nchoices = {0 = "m³/h", 1 = "½  speed", 2 = "Reserved", 3 = "Reserved"}\n'
        '[IN-85]\nunit = "µs"\n[IN-86]\nunit = "1/min"\n',
        "utf-8",
    )
    (path := tmp_path / "pump.toml").write_text(HEAD)
    assert keypad("set", path, edit, "--yes").code == 0
    assert list(load_project(path).wanted().words.values()) == [word]
