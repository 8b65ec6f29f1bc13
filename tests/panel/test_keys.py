"""The keypad as a state machine: keys go in, and the display's lines come out."""

import pytest

from keypad_tui.drives.reading import Reading
from keypad_tui.model.profile.catalogue import models
from keypad_tui.panel.explain import explain
from keypad_tui.panel.lcd import HEIGHT, WIDTH, lcd_lines

EVERY_TARGET = [(name, card) for name, model in models().items() for card in model.cards]


def modes_of(keypad, presses):
    return [keypad.keys("mode") or keypad.lcd[0].split()[0] for _ in range(presses)]


def test_it_starts_in_mon_and_mode_skips_what_is_empty(panel):
    keypad = panel()
    assert keypad.lcd[0].startswith("MON")
    assert modes_of(keypad, 3) == ["PAR", "CNF", "MON"]
    keypad.keys("mode down multi")
    assert modes_of(keypad, 4) == ["U&M", "CNF", "MON", "PAR"]


def test_left_and_right_go_round_the_groups_and_each_keeps_its_place(panel):
    keypad = panel()
    keypad.keys("mode down down down right")
    assert "BAS" in keypad.lcd[0]
    keypad.keys("left left")
    assert "PRT" in keypad.lcd[0]
    keypad.keys("right")
    assert keypad.selected.code == "DRV-03"


def test_escape_cancels_the_edit_then_goes_to_the_first_code_and_then_to_mon(panel):
    keypad = panel()
    keypad.keys("mode down down down enter 7 escape")
    assert (keypad.selected.code, keypad.data.staged.words) == ("DRV-03", {})
    keypad.keys("escape")
    assert keypad.selected.name == "Jump Code"
    keypad.keys("escape")
    assert keypad.lcd[0].startswith("MON")


def test_jump_code_goes_to_the_code_or_says_why_not(panel):
    keypad = panel()
    keypad.keys("mode enter 20 enter")
    assert keypad.selected.code == "DRV-20"
    keypad.keys("left 13 enter")
    assert keypad.selected.code != "PRT-13" and "PRT-12" in keypad.notice.message
    keypad.keys("100 enter")
    assert "99" in keypad.notice.message and not keypad.data.staged.words


def test_a_group_comes_with_the_code_that_enables_it(panel):
    keypad = panel()
    keypad.edit("IN-65", "2ndMotor")
    assert "M2" in [group.name for group in keypad.groups()]
    keypad.data.staged.discard()
    assert "M2" not in [group.name for group in keypad.groups()]


def test_on_canopen_the_cyclic_words_cannot_be_set_without_the_ls_profile(panel):
    keypad = panel("canopen")
    keypad.edit("COM-34", "0x0310")
    assert "COM-11" in keypad.notice.message and not keypad.data.staged.words
    keypad.edit("COM-11", "LS")
    keypad.edit("COM-34", "0x0310")
    assert keypad.data.staged.words == {"COM-11": 1, "COM-34": 0x0310}


def test_a_read_only_code_opens_no_editor(panel):
    keypad = panel()
    keypad.go_to("COM-06")
    keypad.keys("enter")
    assert keypad.editor is None and "read-only" in keypad.notice.message


@pytest.mark.parametrize(("model", "card"), EVERY_TARGET)
def test_every_code_fits_the_display_and_an_untouched_editor_changes_nothing(panel, model, card):
    keypad = panel(card, model=model)
    for group in keypad.data.profile.groups.values():
        # Only COM depends on the card.
        for code in group.codes if card == "none" or group.name == "COM" else group.codes[:1]:
            keypad.go_to(code)
            listed = lcd_lines(keypad)
            assert code in explain(keypad)[0]
            keypad.keys("enter")
            for lines in (listed, lcd_lines(keypad)):
                assert [len(line.text) for line in lines] == [WIDTH] * HEIGHT, code
            if keypad.editor and (word := keypad.data.values.current.word(code)) is not None:
                keypad.keys("enter")
                assert keypad.data.staged.after.word(code) == word, code
                keypad.data.staged.discard()


def test_a_value_stays_stale_after_a_lost_link_until_it_is_read_again(panel):
    keypad = panel(settings={"DRV-03": 5, "DRV-04": 6})
    keypad.go_to("DRV-03")
    keypad.data.lose_link("Silence.")
    keypad.data.take_poll(Reading(words={"DRV-03": 70}), None, [])
    rows = [keypad.row(code) for code in ("DRV-03", "DRV-04")]
    assert [(row.value, row.stale) for row in rows] == [("7.0 s", False), ("6.0 s", True)]
