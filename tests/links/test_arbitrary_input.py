"""Whatever comes in gives an answer or one of our errors."""

from contextlib import suppress

from hypothesis import example, given, settings
from hypothesis import strategies as st

from keypad_tui.links.address import SCHEMES, is_drive, parse_drive
from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.frames import holds_request
from keypad_tui.links.modbus.link import ModbusLink
from keypad_tui.links.modbus.rtu import RtuLine
from keypad_tui.links.modbus.tcp import TcpLine
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import BadInput, KeypadError
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.faults import HangUp
from keypad_tui.sim.modbus import RtuResponder, TcpResponder
from tests.links.peers import framed

PIECES = [
    *(f"{scheme}://" for scheme in SCHEMES),
    *[
        "?",
        "&",
        "=",
        ":",
        "/",
        "[",
        "]",
        ".",
        "%",
        "%00",
        "%ff",
        "id=",
        "baud=",
        "timeout=",
        "model=",
        "COM3",
        "/dev/tty",
        "127.0.0.1",
        "0",
        "1",
        "²",
        "٣",
        "\x00",
    ],
    "\udcff",
    "9" * 5000,
]
drives = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=8).map("".join)
pdus = st.builds(
    bytes.__add__, st.sampled_from([b"", b"\x03", b"\x03\x02", b"\x83", b"\x06", b"\x10"]),
    st.binary(max_size=12),
)  # fmt: skip


def over_tcp(pdu):
    return b"\0\x01\0\0" + (len(pdu) + 1).to_bytes(2) + b"\x01" + pdu


wire_bytes = st.lists(
    st.binary(max_size=20) | pdus.map(lambda pdu: framed(b"\x01" + pdu)) | pdus.map(over_tcp),
    max_size=3,
).map(b"".join)


class Canned(Stream):
    name = "a test"

    def __init__(self, reply):
        self.reply, self.waiting = reply, b""

    def send(self, data):
        self.waiting = self.reply

    def receive(self, timeout):
        piece, self.waiting = self.waiting[:5], self.waiting[5:]
        return piece

    def close(self):
        self.waiting = b""


@settings(max_examples=150)
@given(drives)
@example("tcp://1.2.3.²")
@example("١.٢.٣.٤")
def test_any_text_is_a_drive_that_reads_back_or_is_bad_input(text):
    is_drive(text)
    try:
        address = parse_drive(text)
    except BadInput:
        return
    assert address.line
    assert address.timeout > 0
    assert parse_drive(str(address)) == address


@settings(max_examples=150)
@given(wire_bytes, st.sampled_from([RtuLine, TcpLine]))
def test_a_word_comes_only_from_a_frame_that_holds_it(monkeypatch, reply, kind):
    monkeypatch.setattr("keypad_tui.links.stations.serial_line._LONGEST_PAUSE", 0.001)
    line = kind(Canned(reply), 0.001, Traffic(trace=len))
    link = ModbusLink(parse_drive("COM1"), line, 1)
    link.tries = 1
    line._transaction = 0  # the generated frames answer transaction 1
    with suppress(KeypadError):
        pdu = b"\x03\x02" + link.read(7, 1)[0].to_bytes(2)
        assert (framed(b"\x01" + pdu) if kind is RtuLine else pdu) in reply


@given(st.lists(st.integers(0, 0xFFFF), min_size=1, max_size=8), st.integers(1, 250))
@example([0, 0], 1)
def test_a_reply_and_a_zero_byte_are_not_another_masters_request(words, unit):
    data = b"".join(word.to_bytes(2) for word in words)
    reply = framed(bytes([unit, 3, len(data)]) + data) + b"\0"
    assert not any(holds_request(reply[:size], ()) for size in range(len(reply) + 1))


DRIVE = simulate()


@given(wire_bytes)
def test_the_simulator_answers_only_with_intact_frames(data):
    replies = []
    RtuResponder([DRIVE]).feed(data, replies.append)
    assert all(framed(reply[:-2]) == reply for reply in replies)
    replies.clear()
    with suppress(HangUp):
        TcpResponder([DRIVE], Port.CARD).feed(data, replies.append)
    assert all(int.from_bytes(reply[4:6]) == len(reply) - 6 for reply in replies)
