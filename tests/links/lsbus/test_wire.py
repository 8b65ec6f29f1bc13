"""The link against literal frames, and against a station that misbehaves."""

from contextlib import closing

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.links.lsbus.line import LsBus
from keypad_tui.links.modbus.frames import holds_request
from keypad_tui.links.opening import open_link
from keypad_tui.model.errors import (
    Absent,
    Garbled,
    LineInUse,
    LinkError,
    NoAnswer,
    OutOfRange,
    Refused,
)
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.lsbus import LsBusResponder
from tests.links.lsbus.peer import ACC_TIME, ACK, DEC_TIME, ENQ, LsStation, framed, is_write

# The manual prints the first sum. The others follow from its rule.
READ_3000 = b"\x0501R30001A7\x04"
READ_MODEL, MODEL = b"\x0501R03001A7\x04", b"\x0601R000B85\x04"
WRITE_30_HZ, WROTE_30_HZ = b"\x0501W000510BB89A\x04", b"\x0601W0BB8A4\x04"
NO_SUCH_ADDRESS = b"\x1501RIA3D\x04"


@pytest.fixture
def station():
    with closing(LsStation()) as station:
        yield station


@pytest.fixture
def link(station):
    with closing(open_link(parse_drive(station.drive()))) as link:
        yield link


def test_the_link_sends_and_takes_the_worked_frames(station, link):
    replies = {READ_3000: NO_SUCH_ADDRESS, READ_MODEL: MODEL, WRITE_30_HZ: WROTE_30_HZ}
    station.on_request = lambda request: station.send(replies[request])
    with pytest.raises(Absent):
        link.read(0x3000, 1)
    assert link.read(0x0300, 1) == [11]
    link.write(0x0005, 3000)
    assert station.requests == [*replies]


def test_the_simulator_answers_the_worked_frames():
    drive, heard = simulate(), bytearray()
    drive.preset({"COM-02": 2})
    responder = LsBusResponder([drive])
    for byte in READ_3000 + READ_MODEL + WRITE_30_HZ + WRITE_30_HZ + framed(ENQ, "01r03001"):
        responder.feed(bytes([byte]), heard.extend)
    old_word, lower_case = b"\x0601W000078\x04", b"\x1501rIF62\x04"
    assert heard == NO_SUCH_ADDRESS + MODEL + old_word + WROTE_30_HZ + lower_case


def test_no_single_flipped_bit_leaves_a_reply():
    protocol = LsBus()
    request = protocol.read(0x0300, 1)
    assert protocol.find_reply(MODEL, 1, request, final=True) == (0, len(MODEL))
    for bit in range(8 * len(MODEL)):
        damaged = (int.from_bytes(MODEL) ^ 1 << bit).to_bytes(len(MODEL))
        assert protocol.find_reply(damaged, 1, request, final=True) is None


def test_no_modbus_device_would_take_a_scans_request():
    protocol = LsBus()
    probes = [protocol.frame(unit, protocol.read(0x0300, 1)) for unit in range(1, 251)]
    assert not holds_request(b"".join(probes), ())


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("IA", Absent),
        ("ID", OutOfRange),
        ("WM", Refused),
        ("IF", Refused),
        ("ZZ", Refused),
        ("FE", Garbled),
    ],
)
def test_only_no_such_address_means_absent_and_no_write_is_repeated(station, link, code, error):
    station.on_request = lambda request: station.send(station.refusal(request, code))
    for ask in (link.read, link.write):
        with pytest.raises(error, match=f"error {code}") as raised:
            ask(ACC_TIME, 1)
        assert raised.type is error
    assert len(station.writes) == 1


@pytest.mark.parametrize(
    "before",
    [
        lambda request: request,
        lambda _: b"\x06\x00\xff01R\x04\x15",
        lambda _: framed(ACK, "02R0001"),
        lambda _: framed(ACK, "01R00010002"),
        lambda _: framed(ACK, "01R-001"),
        lambda _: framed(ACK, "01R1_01"),
    ],
    ids=["echo", "noise", "another station", "another length", "a sign", "no hex"],
)
def test_what_comes_before_the_reply_is_passed_over(station, link, before):
    station.on_request = lambda request: station.send(before(request) + station.answer(request))
    assert link.read(ACC_TIME, 1) == [200]
    link.write(ACC_TIME, 50)
    assert len(station.requests) == 2


def test_an_echo_is_no_acknowledgement(station, link):
    station.on_request = station.send
    with pytest.raises(NoAnswer):
        link.write(ACC_TIME, 50)
    assert station.writes == [(ACC_TIME, 50)]


@pytest.mark.parametrize("block_read", [False, True])
def test_a_late_reply_is_not_taken_for_the_next_reads(station, link, block_read):
    if block_read:
        link.read(ACC_TIME, 2)
    link.tries = 1
    station.once(lambda _: b"")
    with pytest.raises(NoAnswer):
        link.read(ACC_TIME, 1)
    station.once(lambda request: framed(ACK, "01R00C8") + station.answer(request))
    assert link.read(DEC_TIME, 1) == [300]


def test_a_late_acknowledgement_does_not_pass_for_the_next_writes(station, link):
    station.once(lambda _: b"")
    with pytest.raises(NoAnswer):
        link.write(ACC_TIME, 50)
    late = [framed(ACK, "01W0032")]

    def on_request(request):
        reply = station.refusal(request, "WM") if is_write(request) else station.answer(request)
        station.send((late.pop() if late else b"") + reply)

    station.on_request = on_request
    with pytest.raises(Refused, match="WM"):
        link.write(DEC_TIME, 50)


def test_another_master_silences_the_link(station, link):
    station.once(lambda request: framed(ENQ, "01R000A1") + station.answer(request))
    for _ in range(2):
        with pytest.raises(LineInUse):
            link.read(ACC_TIME, 1)
    assert len(station.requests) == 1


def test_nothing_is_sent_on_a_line_that_is_in_use(keypad, station):
    station.chatter(framed(ENQ, "02R000A1"), 0.02)
    run = keypad("set", station.drive(listen=2), "DRV-03=5", "--yes")
    assert (run.code, station.requests) == (3, [])
    assert "Another master" in run.stderr


def test_nothing_is_sent_to_the_broadcast_station(keypad, station):
    assert keypad("info", station.drive(id=255)).code == 2
    # Following a drive to a new station does not pass the check of a typed DRIVE.
    moved = parse_drive(station.drive()).with_options({"id": "255"})
    with closing(open_link(moved)) as link, pytest.raises(LinkError, match="not a station"):
        link.write(ACC_TIME, 50)
    assert station.requests == []


@pytest.mark.parametrize("offset", [0, -1])
def test_the_offset_is_found_before_a_write(keypad, offset):
    with closing(LsStation(offset)) as station:
        assert keypad("set", station.drive(), "DRV-03=5", "--yes", "--no-save").code == 0
        assert station.writes == [(ACC_TIME + offset, 50)]


def test_a_write_that_is_acknowledged_and_not_kept_is_not_done(keypad, station):
    def on_request(request):
        station.send(station.answer(request))
        station.words[ACC_TIME] = 200

    station.on_request = on_request
    assert keypad("set", station.drive(), "DRV-03=5", "--yes").code == 4
    assert station.writes == [(ACC_TIME, 50)]
