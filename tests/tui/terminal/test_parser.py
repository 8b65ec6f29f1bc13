"""Bytes from a terminal, with the clock in the test's hand."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from textual import events

from keypad_tui.panel.run_keys import _SCREEN_TIMEOUT
from keypad_tui.tui.terminal.console_keys import ConsoleKeys
from keypad_tui.tui.terminal.messages import Translator
from keypad_tui.tui.terminal.parser import REST_WAIT, InputParser, Kind
from tests.support.sequences import SAMPLES, sequences

ESC, ANSWER = b"\x1b", b"\x1b[0n"
KEYS = {
    b"\x1b[A": "up", b"\x1bOB": "down", b"\x1b[1;5C": "ctrl+right", b"\x1b[6~": "pagedown",
    b"\x1b[5~": "pageup", b"\x1bOP": "f1", b"\x1b[11~": "f1", b"\x1b[[A": "f1", b"\t": "tab",
    b"\x1b[Z": "shift+tab", b"\x1b[H": "home", b"\x1b[1~": "home", b"\x1b[F": "end",
    b"\x1b[3~": "delete", b"\x10": "ctrl+p", b"\x7f": "backspace", b"\r": "enter", b" ": "space",
    b"\x1bOr": "2", b"\x1bOy": "9", b"\x1bOM": "enter", b"\x1bOk": "plus", "펌".encode(): "펌",
}  # fmt: skip


def messages(*chunks, gap=0.0, armed=False):
    """What comes out when the chunks arrive `gap` seconds apart, and nothing after them."""
    parser, tokens, now = InputParser(), [], 100.0
    parser.armed = armed
    for chunk in chunks:
        tokens += parser.feed(chunk, now)
        now += gap
        tokens += parser.feed(b"", now)
    tokens += parser.feed(b"", now + 10)
    translator = Translator()
    return [
        m for token in tokens if token.kind is not Kind.ANSWER if (m := translator.message(token))
    ]


def keys(*chunks, **options):
    return [each.key for each in messages(*chunks, **options) if isinstance(each, events.Key)]


def pastes(*chunks, **options):
    return [each.text for each in messages(*chunks, **options) if isinstance(each, events.Paste)]


def byte_by_byte(data):
    return [bytes([byte]) for byte in data]


def letters(names):
    return [name for name in names if len(name) == 1 and name.isalpha()]


@pytest.mark.parametrize("armed", [False, True])
def test_each_key_is_itself_whole_or_byte_by_byte(armed):
    for sent, name in KEYS.items():
        assert keys(b"a" + sent + b"a", armed=armed) == ["a", name, "a"]
        assert keys(*byte_by_byte(sent), gap=0.02, armed=armed) == [name]


def test_clicks_and_the_wheel_pass():
    down, up, wheel = messages(b"\x1b[<0;12;5M\x1b[<0;12;5m\x1b[<65;1;1M", armed=True)
    assert (type(down), down.x, down.y) == (events.MouseDown, 11, 4)
    assert (type(up), type(wheel)) == (events.MouseUp, events.MouseScrollDown)


@example(b"\x1b[200~f r\x1b[201~", 3.0)
@example(b"\x1b[M \xc2\xa0r", 3.0)
@settings(max_examples=150, derandomize=True, deadline=None)
@given(sequences, st.sampled_from([0.0, 0.02, 0.3, 3.0]))
def test_armed_no_sequence_types_a_letter_wherever_it_is_split(sequence, gap):
    splits = [[sequence[:cut], sequence[cut:]] for cut in range(1, len(sequence))]
    for chunks in [[sequence], byte_by_byte(sequence), *splits]:
        assert letters(keys(*chunks, gap=gap, armed=True)) == [], chunks


@pytest.mark.parametrize("sequence", SAMPLES)
def test_a_whole_sequence_is_no_letter_and_no_stop_and_the_next_key_counts(sequence):
    for armed in (False, True):
        assert set(keys(sequence, armed=armed)) <= {"2", "up"}
        assert keys(sequence, b"f", armed=armed)[-1] == "f"


@pytest.mark.parametrize("sequence", [b"\x1bOr", b"\x1b[1;24r", b"\x1b[M fr", b"\x1b]lfr\x1b\\"])
def test_an_answer_in_the_middle_of_a_sequence_does_not_end_it(sequence):
    for cut in range(1, len(sequence)):
        for armed in (False, True):
            assert not letters(keys(sequence[:cut], ANSWER, sequence[cut:], gap=0.3, armed=armed))


def test_the_keys_are_disarmed_before_a_late_rest_can_be_typed():
    assert REST_WAIT > _SCREEN_TIMEOUT


def test_old_mouse_reports_and_bytes_that_are_not_utf8_are_dropped():
    assert keys(b"a\xb0", bytes.fromhex("1B 5B 4D 23 90 23"), b"b") == ["a", "b"]


def test_escape_is_a_key_and_what_is_typed_after_it_counts():
    assert keys(ESC, b"f", gap=0.3) == ["escape", "f"]
    assert keys(ESC, ANSWER, b"f", gap=0.3, armed=True) == ["escape", "f"]
    assert keys(ESC, b"O", b"P", gap=0.3) == ["escape", "O", "P"]
    assert keys(ESC + ESC) == ["escape", "escape"]
    assert keys(ESC + b"/") == ["escape", "slash"]
    assert keys(ESC, b"[", gap=5) == ["escape", "left_square_bracket"]


@pytest.mark.parametrize("before", [ESC, b"\x1bO", b"\x1b[1;", b"\x1b[M", b"\x1bP", b"\x1b[200~"])
def test_space_gets_through_a_sequence_that_broke_off(before):
    assert keys(before, b" ", gap=0.3, armed=True)[-1] == "space"


def test_space_gets_through_with_esc_or_with_other_keys():
    assert "space" in keys(ESC + b" ", armed=True)
    assert "space" in keys(b"abc ", armed=True)


def test_a_paste_is_text_however_late_its_rest_comes():
    chunks = b"\x1b[200~ky", b"\x1b[Afr\r\x1b[201~"
    assert keys(*chunks, gap=60) == []
    assert pastes(*chunks, gap=60) == ["ky\x1b[Afr\r"]


def test_armed_a_paste_from_a_console_that_does_not_mark_it_is_text_too():
    assert keys(b"# for pump 3\rfree-run", armed=True) == []
    assert pastes(b"free-run", armed=True) == ["free-run"]


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.binary(max_size=8) | st.sampled_from([ESC, b"\x1b[", b"\x1b[200~"])), st.booleans()
)
def test_after_any_bytes_and_a_pause_keys_work(chunks, armed):
    assert keys(*chunks, b"a", b"b", b"\x1b[A", gap=10, armed=armed)[-2:] == ["b", "up"]


LEFT_ALT, RIGHT_ALT, LEFT_CTRL, NUM_LOCK = 0x02, 0x01, 0x08, 0x20


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        ([("r", NUM_LOCK)], ["r"]),
        ([("\0", LEFT_ALT), ("r", LEFT_ALT)], []),
        ([("y", RIGHT_ALT)], []),
        ([("\x1b", 0), ("r", 0)], []),
        ([("\x1b", LEFT_ALT), ("r", LEFT_ALT)], []),
        ([("@", RIGHT_ALT | LEFT_CTRL)], ["at"]),
        ([("펌", NUM_LOCK), ("\ud840", 0), ("\udc00", 0)], ["펌", "\U00020000"]),
    ],
)
def test_a_windows_console_is_read_by_the_same_rules(records, expected):
    assert keys(ConsoleKeys().as_bytes(records), armed=True) == expected
