"""Literal bytes that neither our master nor our simulator made."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keypad_tui.links.address import parse_drive
from keypad_tui.links.link import Traffic
from keypad_tui.links.profibus.bus import Bus
from keypad_tui.links.profibus.frames import Frame, decode, find_frames
from keypad_tui.links.profibus.services import Diagnosis, Sap, data_sizes
from tests.links.profibus.bench import Script

# From the logs of a Festo CPV, a Lake Shore 240 and an ET 200S, in pyprofibus's issue tracker.
START_UP = [
    ("10 08 02 49 53 16", "10 02 08 00 0A 16"),
    ("68 05 05 68 88 82 6D 3C 3E F1 16", "68 0B 0B 68 82 88 08 3E 3C 02 05 00 FF 0A 35 D1 16"),
    ("68 13 13 68 88 82 5D 3D 3E B8 1E 01 00 0A 35 01 00 00 00 82 00 00 00 7B 16", "E5"),
    ("68 06 06 68 88 82 7D 3E 3E 21 24 16", "E5"),
    ("68 05 05 68 88 82 5D 3C 3E E1 16", "68 0B 0B 68 82 88 08 3E 3C 00 0C 00 02 0A 35 D9 16"),
]
CFG_FAULT = "68 0B 0B 68 82 8A 08 3E 3C 06 05 00 FF 0F 84 2B 16"
CAPTURED = [
    *(telegram for exchange in START_UP for telegram in exchange),
    CFG_FAULT,
    "10 02 08 03 0D 16",
    "68 0C 0C 68 8A 82 5D 3D 3E 80 01 01 00 0F 84 01 FA 16",
    "68 08 08 68 85 82 7D 3E 3E 00 10 20 30 16",
    "68 0F 0F 68 82 E3 5D 3D 3E B8 05 01 00 0C DA 01 40 00 00 22 16",
]
FROM_PROFIRUST = ["10 22 02 49 6D 16", "10 02 22 00 24 16"]
# No capture of these two formats was found.
DERIVED = ["A2 82 83 08 3E 3C 02 05 00 FF 00 CA 57 16", "DC 02 02"]


def frame(text):
    return decode(bytes.fromhex(text))


@pytest.mark.parametrize("text", CAPTURED + FROM_PROFIRUST + DERIVED)
def test_a_telegram_decodes_and_encodes_byte_for_byte(text):
    assert frame(text).encode() == bytes.fromhex(text)


def test_the_fields_of_a_real_telegram():
    assert frame(START_UP[3][0])[:6] == (8, 2, 0x7D, b"\x21", 62, 62)
    assert frame(CAPTURED[-1])[:3] == (2, 99, 0x5D)


def test_our_master_repeats_a_real_start_up_byte_for_byte(terminal):
    script = Script(*(reply for _, reply in START_UP))
    bus = Bus(parse_drive(f"profibus://{terminal(script).name}?timeout=10"), Traffic(), 2)
    bus.call(8, 1, 10)
    before = bus.diagnose(8)
    bus.ask(8, Sap.SET_PRM, frame(START_UP[2][0]).data, "")
    bus.ask(8, Sap.CHK_CFG, b"\x21", "")
    after = bus.diagnose(8)
    bus.stream.close()
    assert script.requests == [request for request, _ in START_UP]
    assert (before.ready, before.owner, before.ident) == (False, None, 0x0A35)
    assert (after.ready, after.owner) == (True, 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (START_UP[1][1], "not ready, waiting for parameters"),
        (START_UP[4][1], "ready, watchdog on"),
        (CFG_FAULT, "configuration fault (Cfg_Fault), not ready, waiting for parameters"),
        (DERIVED[0], "not ready, waiting for parameters"),
    ],
)
def test_a_diagnosis_comes_out_in_words(text, words):
    assert Diagnosis.decode(frame(text).data).words() == words


@pytest.mark.parametrize(
    ("configuration", "sizes"),
    [
        ("21", (2, 0)),
        ("00 10 20", (1, 1)),
        ("72", (6, 6)),
        ("5F 6F", (32, 32)),
        ("F3 F1", (12, 12)),
        ("C3 C1 C5 FD 00 01", (4, 12)),
    ],
)
def test_configuration_bytes_give_the_data_sizes(configuration, sizes):
    assert data_sizes(bytes.fromhex(configuration)) == sizes


def test_no_single_flipped_bit_passes_for_a_frame():
    raw = bytes.fromhex(START_UP[1][1])
    for bit in range(8 * len(raw)):
        assert decode((int.from_bytes(raw) ^ 1 << bit).to_bytes(len(raw))) is None


def test_the_data_of_a_frame_that_is_still_arriving_is_not_a_frame():
    raw = Frame(2, 3, 8, bytes.fromhex("E5 10 02 03 00 05 16")).encode()
    assert list(find_frames(raw[:-1], final=False)) == []


DELIMITERS = st.sampled_from([0x10, 0x68, 0xA2, 0xDC, 0xE5, 0x16, 3, 0x80])
NOISE = st.lists(DELIMITERS | st.integers(0, 255), max_size=30).map(bytes)


@settings(max_examples=150)
@given(NOISE, NOISE, st.binary(max_size=40))
def test_a_frame_is_found_amid_any_bytes_and_nothing_is_invented(before, after, data):
    wanted = Frame(2, 3, 8, data).encode()
    heard = before + wanted + after
    found = [(each.encode(), end) for each, end in find_frames(heard)]
    assert (wanted, len(before + wanted)) in found
    assert all(heard[:end].endswith(raw) for raw, end in found)


@settings(max_examples=50)
@given(st.binary(min_size=6, max_size=20))
def test_any_diagnosis_can_be_read_and_encoded_again(data):
    diagnosis = Diagnosis.decode(data)
    assert diagnosis.words({0: "tripped"})
    assert diagnosis.encode() == data
