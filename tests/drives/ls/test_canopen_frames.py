"""The CANopen link against literal frames."""

import threading
import time

import can
import pytest
from can.interfaces.virtual import VirtualBus

from keypad_tui.links.address import parse_drive
from keypad_tui.links.canopen.details import drive_state
from keypad_tui.links.canopen.scan import find_stations
from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import (
    Absent,
    Garbled,
    LinkError,
    NoAnswer,
    OutOfRange,
    Refused,
    WrongDrive,
)
from tests.support.can_peer import IDENTITY, ScriptedNode

READ_ACC, READ_DEC = "40 10 40 03 00 00 00 00", "40 10 40 04 00 00 00 00"
WRITE_ACC, ACC_WRITTEN = "2B 10 40 03 32 00 00 00", "60 10 40 03 00 00 00 00"
FIRST_SEGMENT, SECOND_SEGMENT = "60 00 00 00 00 00 00 00", "70 00 00 00 00 00 00 00"


def unanswered(link, request):
    """Only the request that is meant to time out gets a short timeout."""
    adapter = link.channel.adapter
    usual, adapter.timeout = adapter.timeout, 0.05
    with pytest.raises(NoAnswer) as silence:
        request()
    adapter.timeout = usual
    return str(silence.value)


@pytest.mark.parametrize(
    ("address", "entry"),
    [
        (0x0310, "00 40 11"),  # these four are the manual's worked examples
        (0x0389, "01 40 0A"),
        (0x03E1, "02 40 02"),
        (0x1514, "14 40 14"),
        (0x1103, "10 40 03"),
        (0x175E, "16 40 5E"),
        (0x1801, "17 40 01"),
        (0x1A01, "18 40 01"),  # APO, PRT and M2 close the gap that AUT leaves
        (0x1B0C, "19 40 0C"),
        (0x1C04, "1A 40 04"),
    ],
)
def test_an_address_is_the_manuals_index_and_sub_index(node, opened, address, entry):
    node.script[f"40 {entry} 00 00 00 00"] = [f"4B {entry} 34 12 00 00"]
    node.script[f"2B {entry} CD AB 00 00"] = [f"60 {entry} 00 00 00 00"]
    link = opened(node.drive)
    assert link.read(address, 1) == [0x1234]
    link.write(address, 0xABCD)
    assert node.heard[-1] == (0x601, f"2B {entry} CD AB 00 00")


@pytest.mark.parametrize("address", [0x1901, 0x0006, 0x1100, 0x0400, 0x1D01])
def test_nothing_is_sent_for_an_address_with_no_object(node, opened, address):
    link = opened(node.drive)
    before = len(node.heard)
    with pytest.raises(Absent):
        link.write(address, 1)
    assert link.out_of_reach(address)
    assert len(node.heard) == before


@pytest.mark.parametrize(
    ("first", "segments", "word"),
    [
        ("4B 10 40 03 34 12 00 00", [], 0x1234),
        ("4B 10 40 03 34 12 AA BB", [], 0x1234),
        ("4B 10 40 03 34 12", [], 0x1234),
        ("47 10 40 03 34 12 00 AA", [], 0x1234),
        ("43 10 40 03 34 12 00 00", [], 0x1234),
        ("43 10 40 03 9C FF FF FF", [], 0xFF9C),
        ("42 10 40 03 34 12 AA BB", [], 0x1234),
        ("41 10 40 03 02 00 00 00", ["0B 34 12 AA AA AA AA AA"], 0x1234),
        ("41 10 40 03 02 00 00 00", ["01 34 12 AA AA AA AA AA"], 0x1234),
        ("40 10 40 03 00 00 00 00", ["0B 34 12 AA AA AA AA AA"], 0x1234),
        ("41 10 40 03 02 00 00 00", ["0C 34 00 00 00 00 00 00", "1D 12 00 00 00 00 00 00"], 0x1234),
        ("41 10 40 03 02 00 00 00", ["0E 00 00 00 00 00 00 00", "1B 34 12 00 00 00 00 00"], 0x1234),
        ("40 10 40 03 00 00 00 00", ["0A 34 12 00 00 00 00 00", "1F 00 00 00 00 00 00 00"], 0x1234),
    ],
)
def test_every_form_of_reply_gives_the_word(node, opened, first, segments, word):
    link = opened(node.drive)
    node.script[READ_ACC] = [first]
    node.script |= {k: [v] for k, v in zip((FIRST_SEGMENT, SECOND_SEGMENT), segments, strict=False)}
    assert link.read(0x1103, 1) == [word]


@pytest.mark.parametrize(
    ("first", "segment"),
    [
        ("43 10 40 03 34 12 01 00", ""),
        ("4F 10 40 03 58 00 00 00", ""),
        ("41 10 40 03 02 00 00 00", "1B 34 12 00 00 00 00 00"),
        ("41 10 40 03 02 00 00 00", "0D 34 00 00 00 00 00 00"),
    ],
    ids=["wider than a word", "one byte of a word", "wrong toggle", "shorter than announced"],
)
def test_a_reply_that_is_no_whole_word_gives_none(node, opened, first, segment):
    link = opened(node.drive)
    node.script |= {READ_ACC: [first], FIRST_SEGMENT: [segment]}
    with pytest.raises(Garbled):
        link.read(0x1103, 1)


@pytest.mark.parametrize(
    ("code", "kind", "words"),
    [
        ("11 00 09 06", Absent, "no such code .SDO abort 0x06090011"),
        ("31 00 09 06", OutOfRange, "too high"),
        ("02 00 01 06", Refused, "read-only"),
        ("22 00 00 08", Refused, "may be running"),
        ("00 00 06 06", LinkError, "hardware error"),
        ("78 56 34 12", Refused, "0x12345678"),
    ],
)
def test_an_abort_is_put_in_words(node, opened, code, kind, words):
    node.script[WRITE_ACC] = [f"80 10 40 03 {code}"]
    with pytest.raises(kind, match=words):
        opened(node.drive).write(0x1103, 50)


def test_a_code_with_a_small_range_may_be_one_byte_wide(node, opened):
    node.script["40 10 40 06 00 00 00 00"] = ["4F 10 40 06 04 AA BB CC"]
    assert opened(node.drive).read(0x1106, 1) == [4]


def test_a_segment_of_a_second_clients_transfer_is_never_taken(node, opened):
    link = opened(node.drive)
    node.script[READ_ACC] = ["41 10 40 03 02 00 00 00"]
    node.script[FIRST_SEGMENT] = ["41 10 40 04 02 00 00 00", "0B 2C 01 00 00 00 00 00"]
    with pytest.raises(Garbled, match="second client"):
        link.read(0x1103, 1)


def test_a_card_that_wants_four_bytes_gets_four(node, opened):
    node.script[WRITE_ACC] = ["80 10 40 03 13 00 07 06"]
    node.script[READ_ACC] = ["43 10 40 03 C8 00 00 00"]
    node.script["23 10 40 03 32 00 00 00"] = [ACC_WRITTEN]
    opened(node.drive).write(0x1103, 50)
    assert node.heard[-1] == (0x601, "23 10 40 03 32 00 00 00")


def test_replies_and_aborts_for_other_objects_are_passed_over(node, opened):
    others = ["4B 10 40 03 6F 00 00 00", "80 10 40 03 11 00 09 06", "60 10 40 04 00 00 00 00"]
    node.script[READ_DEC] = [*others, "4B 10 40 04 DE 00 00 00"]
    assert opened(node.drive).read(0x1104, 1) == [222]


@pytest.mark.parametrize("sub", ["04", "03"], ids=["another object", "the same object"])
def test_a_late_acknowledgement_does_not_hide_the_next_refusal(node, opened, sub):
    link = opened(node.drive)
    node.script[WRITE_ACC] = []
    unanswered(link, lambda: link.write(0x1103, 50))
    owed = [ACC_WRITTEN]
    refusal = {f"2B 10 40 {sub} 63 00 00 00": [f"80 10 40 {sub} 30 00 09 06"]}
    for request, replies in (IDENTITY | refusal).items():
        node.script[request] = lambda replies=replies: [owed.pop(), *replies] if owed else replies
    with pytest.raises(OutOfRange):
        link.write(0x1100 + int(sub), 99)
    assert not owed
    assert [request for _, request in node.heard].count(WRITE_ACC) == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"40 00 10 00 00 00 00 00": ["43 00 10 00 91 01 03 00"]}, "device type 0x00030191"),
        ({"40 08 10 00 00 00 00 00": ["43 08 10 00 53 31 30 30"]}, 'calls itself "S100"'),
        ({"40 00 40 01 00 00 00 00": ["4B 00 40 01 06 00 00 00"]}, "This is an LS S100"),
    ],
)
def test_another_device_gets_no_write(node, keypad, change, words):
    node.script |= {"40 00 40 01 00 00 00 00": ["4B 00 40 01 0B 00 00 00"]} | change
    run = keypad("set", node.drive, "DRV-03=5", "--yes")
    assert run.code == WrongDrive.exit_code
    assert words in run.stderr
    assert not [request for _, request in node.heard if request.startswith("2")]


def test_details_are_in_words(node, opened):
    node.script |= {
        "40 01 10 00 00 00 00 00": ["4F 01 10 00 05 00 00 00"],
        "40 03 10 00 00 00 00 00": ["4F 03 10 00 02 00 00 00"],
        "40 03 10 01 00 00 00 00": ["43 03 10 01 10 32 00 00"],
        "40 03 10 02 00 00 00 00": ["43 03 10 02 0A FF 00 00"],
        "40 3F 60 00 00 00 00 00": ["4B 3F 60 00 10 32 00 00"],
        "40 41 60 00 00 00 00 00": ["4B 41 60 00 18 02 00 00"],
    }
    link = opened(node.drive)
    assert link.details()["NMT state"] == "unknown, as the node sends no heartbeat"
    node.say(0x701, "85")
    node.say(0x081, "10 43 09 00 00 00 00 00")
    node.say(0x082, "10 23 03 00 00 00 00 00")
    assert link.details() == {
        "Device name": "IS7 CANopen",
        "CiA 402 state": "Fault (0x0218)",
        "Fault code": "Over Voltage (0x3210)",
        "Error register": "generic, voltage",
        "Error history": "Over Voltage (0x3210), Lost Command (0xFF0A)",
        "NMT state": "Operational",
        "Emergencies heard": "Over Heat (0x4310)",
    }


@pytest.mark.parametrize(
    ("statusword", "state"),
    [
        (0x0250, "Switch on disabled ("),
        (0x0231, "Ready to switch on ("),
        (0x0233, "Switched on ("),
        (0x06B7, "Operation enabled, with a warning ("),
        (0x0217, "Quick stop active ("),
    ],
)
def test_the_statusword_names_its_state(statusword, state):
    assert drive_state(statusword).startswith(state)


@pytest.mark.parametrize(
    ("can_id", "state", "advice"),
    [(0x701, "04", "NMT state Stopped"), (0x705, "05", "heartbeats from 5. Check the node id")],
)
def test_silence_is_explained_by_what_was_overheard(node, opened, can_id, state, advice):
    link = opened(node.drive)
    node.script[READ_ACC] = []
    node.say(can_id, state)
    assert advice in unanswered(link, lambda: link.read(0x1103, 1))


def test_a_boot_up_counts_as_a_new_opening(node, opened):
    link = opened(node.drive)
    node.say(0x701, "00")
    link.dropped()
    assert link.openings == 2


def narrow_queue(monkeypatch, seconds_a_frame, *, complains):
    """The scanning adapter holds ten frames, and loses or refuses any more."""
    send, leaving = VirtualBus.send, []
    scanner = threading.current_thread()

    def queued(bus, message, timeout=None):
        now = time.monotonic()
        if threading.current_thread() is scanner:
            if sum(at > now for at in leaving) >= 10:
                if complains:
                    raise can.CanOperationError("Transmit buffer full")
                return
            leaving.append(max([now, *leaving[-1:]]) + seconds_a_frame)
        send(bus, message, timeout)

    monkeypatch.setattr(VirtualBus, "send", queued)


def test_the_scan_finds_a_slow_node_behind_a_short_queue(monkeypatch, stack):
    node = ScriptedNode(120)
    stack.callback(node.close)
    question = "40 00 10 00 00 00 00 00"
    node.script[question] = lambda: time.sleep(0.5) or IDENTITY[question]
    narrow_queue(monkeypatch, 0.0065, complains=False)
    traffic = Traffic()
    answered = lambda: traffic.requests == 127 and len(lines) > 127  # noqa: E731
    traffic.trace = (lines := []).append
    found = find_stations(parse_drive(node.drive), traffic, range(1, 128), answered)
    assert [address.station for address in found] == [120]
    assert {request for _, request in node.heard} == {question}


def test_the_scan_waits_for_room_in_a_full_queue(monkeypatch, node):
    narrow_queue(monkeypatch, 0.05, complains=True)
    traffic = Traffic((lines := []).append)
    found = find_stations(
        parse_drive(node.drive), traffic, range(16, 0, -1), lambda: len(lines) > 16
    )
    assert [address.station for address in found] == [1]
    assert len(node.heard) == 16


def test_a_stopped_scan_asks_no_further(node):
    traffic = Traffic()
    list(
        find_stations(parse_drive(node.drive), traffic, range(1, 128), lambda: traffic.requests > 2)
    )
    assert traffic.requests == 3
