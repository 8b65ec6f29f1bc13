"""The discipline on an RS-485 line, against a scripted station."""

import itertools
import threading
import time
from contextlib import closing, suppress

import pytest

from keypad_tui.drives.drive import Command
from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.address import parse_drive
from keypad_tui.links.opening import open_link
from keypad_tui.model.errors import Garbled, LineInUse, LinkError, NoAnswer, Refused
from tests.links.peers import ACC_TIME, SAVE, address_of, framed, is_write, wait_for

OTHER_MASTER = framed("07 03 00 0A 00 01")


def bare_link(station, traffic=None, **options):
    """Unidentified, so addresses are the wire's. Each register holds its own address."""
    station.unused = lambda address: address
    return closing(open_link(parse_drive(station.drive(**options)), traffic))


def hold_back(station, which, release_after=1):
    """The reply to request number `which` leaves only when later requests have come."""
    queue = []

    def on_request(request):
        queue.append(station.answer(request))
        if not which <= len(station.requests) < which + release_after:
            station.send(queue.pop(0))
            # One reply behind for as long as the master asks at once, as a slow drive would be.
            if queue:
                time.sleep(0.03)
                station.send(b"".join(queue))
                queue.clear()

    station.on_request = on_request


def test_the_frames_of_a_set_are_these(station, keypad):
    assert keypad("set", station.drive(), "DRV-03=5", "--yes").code == 0
    assert station.requests[0] == bytes.fromhex("01 03 02 FF 00 04 75 81")
    assert [each for each in station.requests if is_write(each)] == [
        framed("01 06 11 02 00 32"),
        bytes.fromhex("01 06 03 DF 00 00 B8 74"),
        bytes.fromhex("01 06 03 DF 00 01 79 B4"),
    ]


def test_three_and_a_half_characters_lie_between_a_reply_and_the_next_request(station):
    with bare_link(station, baud=1200) as link:
        for address in range(4):
            link.read(address, 1)
    assert len(station.gaps) == 3
    assert min(station.gaps) >= 3.5 * 10 / 1200


@pytest.mark.parametrize("tries", [1, None])
@pytest.mark.parametrize("release_after", [1, 2, 3])
def test_a_late_reply_is_never_filed_under_another_address(station, tries, release_after):
    hold_back(station, 2, release_after)
    read = {}
    with bare_link(station, timeout=0.1) as link:
        link.tries = tries
        for address in range(100, 900, 100):
            with suppress(LinkError):
                read[address] = link.read(address, 1)[0]
    assert len(read) >= 4
    assert all(address == word for address, word in read.items())


def test_a_late_reply_is_remembered_when_the_port_is_reopened(station):
    hold_back(station, 1)
    with bare_link(station, timeout=0.2) as first, pytest.raises(NoAnswer):
        first.tries = 1
        first.read(100, 1)
    with bare_link(station, first.traffic, timeout=0.2) as second:
        assert second.read(200, 1) == [200]


def test_a_late_refusal_is_not_taken_for_the_next_writes(station):
    with bare_link(station, timeout=0.2) as link:
        link.read(1, 1)
        station.on_request = lambda request: None
        with pytest.raises(NoAnswer):
            link.write(1, 5)
        late = station.refusal(station.requests[-1], 0x03)
        station.on_request = lambda request: station.send(late + station.answer(request))
        link.write_urgently(2, 6)
    assert station.writes == [(1, 5), (2, 6)]


def test_a_station_that_ignores_function_4_gets_back_in_step(station):
    def on_request(request):
        if request[1] != 0x04 and len(station.requests) != 2:
            station.send(station.answer(request))

    station.on_request = on_request
    with bare_link(station, timeout=0.15) as link:
        assert link.read(40, 4) == [40, 41, 42, 43]
        assert link.read(20, 1) == [20]
        assert link.read(30, 1) == [30]


class TestAnAdapterThatEchoes:
    def test_works_with_no_setting(self, station, keypad):
        station.on_request = lambda request: station.send(request + station.answer(request))
        assert keypad("set", station.drive(), "DRV-03=5", "--yes").code == 0
        assert station.writes == [(ACC_TIME, 50), (SAVE, 0), (SAVE, 1)]

    def test_with_no_drive_behind_it_no_drive_answers(self, station, keypad):
        station.on_request = station.send
        run = keypad("set", station.drive(timeout=0.1), "DRV-03=5", "--yes")
        assert (run.code, station.writes) == (3, [])
        assert "No drive answers" in run.stderr

    @pytest.mark.parametrize(
        ("rest", "outcome"),
        [(framed("01 86 14"), Refused), (b"", NoAnswer)],
        ids=["refused", "mute"],
    )
    def test_its_echo_is_not_the_acknowledgement_of_a_write(self, station, rest, outcome):
        def on_request(request):
            station.send(request)
            time.sleep(0.02)
            station.send(rest if is_write(request) else station.answer(request))

        station.on_request = on_request
        with bare_link(station) as link, pytest.raises(outcome):
            link.write(ACC_TIME, 50)
        assert station.writes == [(ACC_TIME, 50)]

    def test_the_start_of_an_echo_that_passes_for_a_reply_is_not_used(self, station):
        # A request whose CRC ends in 00 is an intact frame without that byte, too.
        unit, address = next(
            (unit, address)
            for unit, address in itertools.product(range(1, 251), range(0x200, 0x300))
            if framed(bytes([unit, 3, *address.to_bytes(2), 0, 1]))[-1] == 0
        )

        def on_request(request):
            station.send(request[:7])
            time.sleep(0.03)
            station.send(request[7:] + station.answer(request))

        station.on_request = on_request
        with bare_link(station, id=unit, timeout=2) as link:
            assert link.read(address, 1) == [address]


@pytest.mark.parametrize(
    ("acts", "reply", "outcome"),
    [
        (True, b"", "done"),
        (True, bytes.fromhex("01 06 11 02 00 32 00 00"), "done"),
        (False, b"", "unknown"),
    ],
    ids=["lost", "corrupt", "never arrived"],
)
def test_a_read_settles_a_write_that_got_no_good_reply(station, keypad, acts, reply, outcome):
    def on_request(request):
        if not (is_write(request) and address_of(request) == ACC_TIME):
            station.send(station.answer(request))
        elif acts:
            station.answer(request)
            station.send(reply)

    station.on_request = on_request
    run = keypad("set", station.drive(timeout=0.2), "DRV-03=5", "--yes", "--json")
    assert run.json["changes"][0]["outcome"] == outcome
    assert run.code == (0 if acts else 4)
    assert station.writes.count((ACC_TIME, 50)) == 1


def test_a_write_into_lasting_silence_is_unknown(station, keypad):
    station.on_request = lambda request: station.writes or station.send(station.answer(request))
    run = keypad("set", station.drive(timeout=0.1), "DRV-03=5", "DRV-04=6", "--yes", "--json")
    assert [change["outcome"] for change in run.json["changes"]] == ["unknown", "not sent"]
    assert (run.code, station.writes) == (4, [(ACC_TIME, 50)])


def test_a_reply_in_pieces_needs_no_retry(station):
    def on_request(request):
        reply = station.answer(request)
        for start, pause in zip(range(0, len(reply), 5), itertools.cycle([0.016, 0.05])):
            station.send(reply[start : start + 5])
            time.sleep(pause)

    station.on_request = on_request
    with bare_link(station, timeout=5) as link:
        assert link.read(40, 8) == list(range(40, 48))
    assert len(station.requests) == 1


class TestNoise:
    @pytest.mark.parametrize(
        ("before", "after"),
        [("00", "00"), ("FF 01 03", "01"), ("01 03 02 00 63 00 00", ""), ("01 83", "FF FF")],
    )
    def test_an_intact_frame_amid_noise_is_used(self, station, before, after):
        station.on_request = lambda request: station.send(
            bytes.fromhex(before) + station.answer(request) + bytes.fromhex(after)
        )
        with bare_link(station, timeout=5) as link:
            assert [link.read(address, 1) for address in (7, 8)] == [[7], [8]]
        assert len(station.requests) == 2

    def test_a_damaged_frame_is_read_again(self, station):
        def on_request(request):
            damaged = bytes.fromhex("01 03 02 00 63") + framed("01 03 02 00 07")[-2:]
            station.send(station.answer(request) if station.requests[1:] else damaged)

        station.on_request = on_request
        with bare_link(station, timeout=0.2) as link:
            assert link.read(7, 1) == [7]
            assert link.traffic.garbled + link.traffic.timeouts == link.traffic.retries >= 1

    @pytest.mark.parametrize(
        ("reply", "error", "words"),
        [
            ("F8 80 78 00 FE 98 66", Garbled, "baud rate and parity"),
            ("", NoAnswer, "No drive answers"),
            ("00", NoAnswer, "No drive answers"),
        ],
    )
    def test_garbage_and_silence_get_different_messages(self, station, reply, error, words):
        station.on_request = lambda request: station.send(bytes.fromhex(reply))
        with bare_link(station, timeout=0.15) as link, pytest.raises(error, match=words):
            link.read(7, 1)

    def test_another_stations_reply_is_not_ours(self, station):
        station.on_request = lambda request: station.send(framed("02 03 02 00 63"))
        with bare_link(station, timeout=0.1) as link, pytest.raises(LinkError):
            link.read(7, 1)


class TestABusyDrive:
    def test_is_waited_out(self, station):
        def on_request(request):
            busy = is_write(request) and len(station.writes) < 3
            station.send(station.refusal(request, 6) if busy else station.answer(request))

        station.on_request = on_request
        with bare_link(station) as link:
            link.write(ACC_TIME, 50)
        assert station.words[ACC_TIME] == 50

    @pytest.mark.parametrize("code", [0x06, 0x24])
    def test_is_given_up_on_and_its_codes_are_not_called_absent(self, station, code):
        with connect(station.drive(timeout=0.1)) as connection:
            station.on_request = lambda request: station.send(station.refusal(request, code))
            with pytest.raises(LinkError, match=f"exception {code:02X}h"):
                connection.read(["DRV-03"])


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (0x01, "does not support"),
        (0x02, "no such address"),
        (0x03, "does not accept this value"),
        (0x14, "read-only"),
        (0x20, "write-protected"),
        (0x77, "refused"),
    ],
)
def test_an_exception_is_put_in_words(station, keypad, code, words):
    station.on_request = lambda request: station.send(
        station.refusal(request, code) if is_write(request) else station.answer(request)
    )
    run = keypad("set", station.drive(), "DRV-03=5", "--yes", "--json")
    (change,) = run.json["changes"]
    assert (run.code, change["outcome"], run.json["changed"]) == (4, "refused", False)
    assert words in change["detail"]
    assert f"exception {code:02X}h" in change["detail"]


class TestAnotherMaster:
    @pytest.mark.parametrize(
        ("frame", "every"),
        [(OTHER_MASTER, 0.05), (framed("07 10 00 05 00 01 02 0B B8"), 0.6), (b"\x55" * 9, 0.05)],
        ids=["fast", "slow", "at another baud rate"],
    )
    def test_heard_at_the_start_keeps_us_silent(self, station, keypad, frame, every):
        station.chatter(frame, every)
        run = keypad("info", station.drive(listen=10))
        assert (run.code, station.requests) == (3, [])
        assert "Another master" in run.stderr

    def test_heard_between_our_requests_silences_us(self, station):
        with bare_link(station) as link:
            link.read(1, 1)
            station.send(OTHER_MASTER + framed("07 03 02 00 00"))
            wait_for(lambda: link.line.stream._port.in_waiting == 15)
            for _ in range(2):
                with pytest.raises(LineInUse):
                    link.write(ACC_TIME, 50)
        assert len(station.requests) == 1

    def test_the_reply_to_its_request_is_not_taken_for_ours(self, station):
        theirs = framed("01 03 00 63 00 01")
        station.on_request = lambda request: station.send(theirs + station.answer(theirs))
        with bare_link(station) as link, pytest.raises(LineInUse):
            link.read(7, 1)


class TestAStop:
    STOP = framed("01 06 00 05 00 01")

    def test_is_the_very_next_frame_after_a_timeout(self, station):
        with connect(station.drive(timeout=0.1)) as connection:
            station.on_request = lambda request: is_write(request) and station.send(request)
            with pytest.raises(NoAnswer):
                connection.drive.status()
            wait_for(lambda: len(station.requests) == connection.traffic.requests)
            station.requests.clear()
            with suppress(NoAnswer):
                connection.drive.command(Command.STOP)
            wait_for(lambda: station.requests)
        assert station.requests == [self.STOP]

    def test_cuts_short_a_read_that_gets_no_answer(self, station):
        # Without the hurry this read would outlast the test's own time limit.
        with connect(station.drive(timeout=60)) as connection:
            station.on_request = lambda request: (
                station.send(request)
                if is_write(request)
                else threading.Thread(target=connection.traffic.hurry).start()
            )
            station.requests.clear()
            with pytest.raises(NoAnswer):
                connection.drive.status()
            connection.drive.command(Command.STOP)
        assert station.requests[1:] == [self.STOP]


def test_trace_prints_each_frame_with_its_meaning(station, keypad):
    run = keypad("get", station.drive(timeout=5), "DRV-03", "--trace", "--json")
    assert run.json["DRV-03"]["raw"] == 200
    lines = run.stderr.splitlines()
    assert "> 01 03 02 FF 00 04 75 81  unit 1: read 4 from wire address 02FF" in lines
    assert f"< {framed('01 03 02 00 C8').hex(' ').upper()}  words 200" in lines
    assert sum(line.startswith(">") for line in lines) == len(station.requests)
