"""Bytes from a terminal, with the clock in the test's hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keypad_tui.tui.input_filter import ESCAPE, InputFilter

SEQUENCES = [b"\x1b[A", b"\x1bOB", b"\x1b[1;5C", b"\x1b[6~", b"\x1b[[A", b"\x1b[<0;12;5m"]
OLD_MOUSE = [b"\x1b[M fr", bytes.fromhex("1B 5B 4D 23 90 23")]


def pieces(*chunks, gap=0.0):
    """What comes out when the chunks arrive `gap` seconds apart, and nothing after them."""
    cleaner, out, now = InputFilter(), [], 100.0
    for chunk in chunks:
        out += cleaner.feed(chunk, now)
        for _ in range(10):
            now += gap / 10
            out += cleaner.feed(b"", now)
    return out + cleaner.feed(b"", now + 10)


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_a_whole_sequence_passes_as_one_piece(sequence):
    assert pieces(b"a" + sequence + b"b") == ["a", sequence.decode(), "b"]


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_a_sequence_that_comes_byte_by_byte_is_put_together(sequence):
    assert pieces(*(bytes([byte]) for byte in sequence), gap=0.02) == [sequence.decode()]


@pytest.mark.parametrize("sequence", SEQUENCES + OLD_MOUSE)
def test_wherever_a_sequence_is_split_for_300_ms_it_types_no_letter(sequence):
    for cut in range(1, len(sequence)):
        out = pieces(sequence[:cut], sequence[cut:], b"7", gap=0.3)
        assert [piece for piece in out if not piece.startswith(ESCAPE)] == ["7"]


@pytest.mark.parametrize("sequence", [b"\x1b[<0;12;5m", b"\x1b[M fr"])
def test_nor_does_one_whose_every_byte_is_300_ms_late(sequence):
    assert pieces(*(bytes([byte]) for byte in sequence), gap=0.3) == [ESCAPE]


@pytest.mark.parametrize("report", OLD_MOUSE)
def test_an_old_mouse_report_and_bytes_that_are_not_utf8_are_dropped(report):
    assert "".join(pieces(b"a\xb0", report, b"b")) == "ab"


def test_a_character_split_between_two_reads_is_kept():
    assert pieces("펌".encode()[:1], "펌".encode()[1:], gap=0.3) == ["펌"]


def test_escape_is_a_key_and_what_is_typed_after_it_counts():
    assert pieces(b"\x1b", b"f", gap=0.3) == [ESCAPE, "f"]
    assert pieces(b"\x1b\x1b") == [ESCAPE, ESCAPE]
    assert pieces(b"\x1b", b"[", gap=5) == [ESCAPE, "["]


@pytest.mark.parametrize("key", [b"f", b"r", b"y", b"\r"])
def test_alt_with_a_key_that_starts_or_confirms_is_not_that_key(key):
    assert key.decode() not in pieces(b"\x1b" + key)


@pytest.mark.parametrize("before", [b"\x1b", b"\x1bO", b"\x1b[", b"\x1b[1;"])
def test_space_gets_through_after_a_sequence_that_broke_off(before):
    assert pieces(before, b" ", gap=0.3)[-1].endswith(" ")


@given(st.lists(st.binary(max_size=8) | st.sampled_from([b"\x1b", b"\x1b[", b"\x1b[M"])))
def test_after_any_bytes_and_a_pause_keys_work(chunks):
    cleaner = InputFilter()
    for index, chunk in enumerate(chunks):
        cleaner.feed(chunk, index * 0.01)
    for now in (100, 200):
        cleaner.feed(b"", now)
    assert cleaner.feed(b"a\x1b[A", 300) == ["a", "\x1b[A"]
