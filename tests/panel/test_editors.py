"""The edit screen, and what it stages."""

import pytest

from keypad_tui.panel.lcd import lcd_lines


@pytest.mark.parametrize(
    ("code", "keys", "word"),
    [
        ("DRV-03", "up up", 202),
        ("DRV-03", "left down", 190),
        ("DRV-03", "right up", 1200),
        ("DRV-03", "right up up up up up up up", 6000),
        ("DRV-03", "right down", 0),
        ("DRV-03", "7", 70),
        ("DRV-03", "7,5s", 75),
        ("DRV-03", "78 backspace up", 71),
        ("DRV-02", "down", 0xFFFF),
        ("DRV-02", "-1.5", 0x10000 - 15),
        ("DRV-06", "down", 2),
        ("DRV-06", "up up", 5),
        ("DRV-06", "4", 4),
        ("DRV-06", "fieldbus", 4),
        ("DRV-14", "15", 9),
        ("PRT-05", "left up", 0b10),
        ("PRT-14", "up", 50),
        ("COM-31", "0h0310", 0x0310),
        ("COM-31", "0", 0),
        ("COM-13", "7", 7),
        ("COM-13", "up", 102),
    ],
)
def test_keys_give_the_word(panel, code, keys, word):
    keypad = panel(settings="PRT-12=5")
    keypad.edit(code, keys)
    assert (keypad.data.staged.words[code], len(keypad.data.staged.edits)) == (word, 1)


@pytest.mark.parametrize(
    ("code", "typed", "named"),
    [
        ("DRV-03", "7.55", "decimal"),
        ("DRV-03", "601", "600.0"),
        ("DRV-03", "-1", "0.0"),
        ("DRV-03", "٣", "٣"),
        ("DRV-06", "48", "48"),
        ("DRV-06", "feildbus", "Field Bus"),
        ("PRT-14", "61", "DRV-20"),
        ("COM-07", "221", "220"),
        ("COM-13", "256", "256"),
        ("COM-13", "1.2.3", "1.2.3"),
        ("COM-13", "255", "192.168.1.255"),
    ],
)
def test_a_wrong_value_is_refused_with_its_cause_and_the_editor_stays(panel, code, typed, named):
    keypad = panel(settings="PRT-12=5")
    keypad.edit(code, typed)
    assert not keypad.data.staged.edits
    assert keypad.editor and named in keypad.notice.message


def test_the_edit_screen_has_the_digit_cursor_the_range_the_default_and_the_current_value(panel):
    keypad = panel(settings="DRV-03=5")
    keypad.go_to("DRV-03")
    keypad.keys("enter left left")
    assert keypad.lcd[1:] == [
        "DRV-03 Acc Time",
        "",
        "05.0 s",
        "",
        "0.0 ~ 600.0 s",
        "D:20.0 s C:5.0 s",
    ]
    value = lcd_lines(keypad)[3]
    assert list(value.inverted) == [value.text.index("05.0")]


def test_a_list_marks_the_default_and_the_current_choice(panel):
    keypad = panel(settings="DRV-06=4")
    keypad.go_to("DRV-06")
    keypad.keys("enter")
    assert {"1 Fx/Rx-1 D", "4 Field Bus C"} <= set(keypad.lcd)


def test_setting_the_old_value_again_unstages(panel):
    keypad = panel(settings="DRV-03=5")
    keypad.edit("DRV-03", "7")
    keypad.edit("DRV-03", "5")
    assert not keypad.data.staged.edits


def test_a_staged_time_keeps_its_value_when_the_time_scale_changes(panel):
    keypad = panel()
    keypad.edit("DRV-03", "5")
    keypad.edit("BAS-09", "0")
    assert keypad.data.staged.words["DRV-03"] == 500


def test_a_limit_that_is_only_staged_counts(panel):
    keypad = panel()
    keypad.edit("DRV-20", "80")
    keypad.edit("DRV-01", "75")
    assert keypad.data.staged.words == {"DRV-20": 8000, "DRV-01": 7500}


def test_a_new_edit_ends_what_could_be_redone(panel):
    keypad = panel()
    keypad.edit("DRV-03", "5")
    assert keypad.data.staged.undo()
    keypad.edit("DRV-04", "6")
    assert not keypad.data.staged.redo()


def test_a_rate_is_chosen_by_its_whole_number_and_not_by_a_part(panel):
    keypad = panel("canopen")
    keypad.edit("COM-10", "25")
    assert not keypad.data.staged.words
    keypad.edit("COM-10", "250")
    keypad.edit("COM-03", "19200")
    assert [keypad.row(code).staged for code in ("COM-10", "COM-03")] == [
        "250 kbit/s",
        "19200 bit/s",
    ]
