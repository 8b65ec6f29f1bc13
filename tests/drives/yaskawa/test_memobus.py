"""MEMOBUS at the wire: the conformance suite, frames from the manuals, and mbpoll as a master."""

import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager

import pytest

import keypad_tui
from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.links.address import parse_drive
from keypad_tui.links.opening import open_link
from keypad_tui.model.errors import NoAnswer, OutOfRange, Refused
from tests.links.conformance import LinkConformance

needs_mbpoll = pytest.mark.skipif(not shutil.which("mbpoll"), reason="mbpoll is not installed")


class TestMemobus(LinkConformance):
    ramp = "C1-01"
    next_ramp = "C1-02"
    unused_address = 0x0250

    @pytest.fixture(params=[("rtu", "f7"), ("tcp", "g5")], ids="-".join)
    def wire(self, request, served):
        return served(*request.param, unused="refuse")


def exchange(link, request, size):
    """Send literal bytes to a simulated drive, and take `size` bytes back."""
    address = parse_drive(link)
    with socket.create_connection((address.target, address.port), timeout=20) as line:
        line.sendall(bytes.fromhex(request))
        return line.makefile("rb").read(size).hex(" ").upper()


@contextmanager
def scripted(station, *replies):
    """A link to a peer that answers with literal bytes, and what that peer heard."""
    heard = []
    with socket.create_server(("127.0.0.1", 0)) as server:

        def answer():
            with server.accept()[0] as line:
                for reply in replies:
                    heard.append(line.recv(256).hex(" ").upper())
                    line.sendall(bytes.fromhex(reply))
                line.recv(1)

        threading.Thread(target=answer, daemon=True).start()
        port = server.getsockname()[1]
        link = open_link(parse_drive(f"rtu+tcp://127.0.0.1:{port}?id={station}&timeout=20"))
        try:
            yield link, heard
        finally:
            link.close()


def test_the_manuals_read_goes_out_and_comes_back_byte_for_byte():
    with scripted(2, "02 03 08 00 65 00 00 00 00 01 F4 AF 82") as (link, heard):
        assert link.read(0x0020, 4) == [0x0065, 0, 0, 500]
    assert heard == ["02 03 00 20 00 04 45 F0"]


def test_the_manuals_exception_21h_is_a_value_out_of_range():
    with scripted(1, "01 03 02 00 00 B8 44", "01 86 21 82 78") as (link, heard):
        link.read(0x0001, 1)
        with pytest.raises(OutOfRange, match=r"limits.*21h"):
            link.write(0x0001, 3)
    assert heard[1] == "01 06 00 01 00 03 98 0B"


def test_the_simulator_gives_the_manuals_replies(memobus):
    drive, link = memobus("g7", "rtu+tcp")
    drive.preset({"H5-01": 1})
    assert exchange(link, "01 06 00 01 00 03 98 0B", 8) == "01 06 00 01 00 03 98 0B"
    assert exchange(link, "01 06 02 00 FF FF 89 C2", 5) == "01 86 21 82 78"
    assert exchange(link, "01 08 00 00 A5 37 DA 8D", 8) == "01 08 00 00 A5 37 DA 8D"
    drive.preset({"H5-01": 2})
    assert exchange(link, "02 03 00 20 00 11 84 3F", 5) == "02 83 03 F1 31"


def test_the_simulated_g5_has_no_function_06(memobus):
    drive, link = memobus("g5", "rtu+tcp")
    drive.preset({"H5-01": 1})
    assert exchange(link, "01 06 00 01 00 03 98 0B", 5).startswith("01 86 01")
    assert not drive.writes


def requests_of(link, job):
    lines = []
    with connect(link, OpenOptions(trace=lines.append)) as connection:
        job(connection)
    return [bytes.fromhex(line[2:].split("  ")[0]) for line in lines if line.startswith(">")]


@pytest.mark.parametrize(("model", "enter"), [("f7", "0900"), ("g7", "0900"), ("g5", "FFFD")])
def test_writes_use_function_10h_with_no_offset_and_end_with_enter(memobus, model, enter):
    _, link = memobus(model, "rtu+tcp")
    sent = requests_of(link, lambda c: keypad_tui.apply(c, keypad_tui.plan(c, {"C1-01": 5})))
    assert [frame[:-2] for frame in sent if frame[1] != 0x03] == [
        bytes.fromhex("1F 10 0200 0001 02 0032"),
        bytes.fromhex(f"1F 10 {enter} 0001 02 0000"),
    ]


def test_no_read_asks_for_more_than_8_registers_even_through_a_gateway(served):
    _, link = served("tcp", "f7", timeout=2)
    sent = requests_of(link, lambda c: c.read(c.profile.groups["U1"].codes))
    assert max(int.from_bytes(frame[10:12]) for frame in sent) == 8


@pytest.mark.parametrize(
    ("options", "code", "word", "words"),
    [
        ({}, "b1-03", 9, "limits.*21h"),
        ({"running": "yes"}, "b1-03", 1, "running.*22h"),
        ({}, "U1-02", 1, "read-only.*22h"),
        ({"trip": "UV1"}, "C1-01", 50, "undervoltage.*23h"),
    ],
)
def test_exceptions_come_out_in_words(memobus, options, code, word, words):
    drive, link = memobus(**options)
    with connect(link) as connection, pytest.raises(Refused, match=words):
        connection.drive.write(code, word)
    assert not drive.waiting


def test_a_probe_that_fails_half_way_leaves_no_offset_behind(served):
    drive, link = served("rtu+tcp", "f7")
    with connect(link) as connection:
        connection.drive.link.line.timeout = 0.02
        drive.faults.add("drop")
        with pytest.raises(NoAnswer):
            connection.drive.read_identity()
        assert connection.drive.link.offset == 0


def mbpoll(link, register, *values):
    port = parse_drive(link).target
    options = f"-m rtu -a 31 -b 9600 -P none -0 -1 -o 5 -r {register}".split()
    done = subprocess.run(
        ["mbpoll", *options, port, *map(str, values)], capture_output=True, text=True, timeout=60
    )
    return done.returncode, " ".join((done.stdout + done.stderr).split())


@needs_mbpoll
def test_mbpoll_finds_what_we_wrote_at_the_manuals_address(served, keypad):
    _, link = served("rtu", "f7", timeout=2)
    assert keypad("set", link, "C1-02=12.3", "--yes").code == 0
    assert "[513]: 123" in mbpoll(link, 0x0201)[1]


@needs_mbpoll
def test_what_mbpoll_writes_waits_until_it_sends_enter(served, keypad):
    drive, link = served("rtu", "g7", timeout=2)
    assert mbpoll(link, 0x0200, 45, 67)[0] == 0
    assert drive.waiting == {"C1-01": 45, "C1-02": 67}
    assert mbpoll(link, 0x0900, 0)[0] == 0
    drive.power_cycle()
    values = keypad("get", link, "C1-01", "C1-02", "--json").json
    assert [value["value"] for value in values.values()] == [4.5, 6.7]
