"""Scans of a serial line. The bench plays literal frames, so that no simulator has a say."""

import json
import signal
import subprocess
import threading
from contextlib import ExitStack

import pytest

from keypad_tui.jobs.scan import ScanOptions, scan
from keypad_tui.links.address import parse_drive
from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.scan import RtuSweep
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import LineInUse
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve
from tests.support.cli import KEYPAD

PLC_REQUEST = bytes.fromhex("01 03 00 00 00 0A C5 CD")
REFUSAL_OF_1 = bytes.fromhex("01 83 02 C0 F1")


class Bench(Stream):
    """`react(frame)` gives what the line carries after a request."""

    name = "the bench"

    def __init__(self, react=lambda _: b"", chatter=b""):
        self.react, self.chatter, self.sent, self.waiting = react, chatter, [], b""

    def send(self, data):
        self.sent.append(data)
        self.waiting += self.react(data)

    def receive(self, timeout):
        data, self.waiting = self.waiting or self.chatter, b""
        self.clock.now += timeout
        return data

    def close(self):
        pass


@pytest.fixture
def sweep(monkeypatch):
    """Sweeps a bench, on a clock that only its waits move."""

    class Clock:
        now = 0.0

        def perf_counter(self):
            return self.now

    monkeypatch.setattr(Bench, "clock", Clock(), raising=False)
    monkeypatch.setattr("keypad_tui.links.stations.sweep.time", Bench.clock)

    def run(bench, ids=range(1, 251)):
        job = RtuSweep(bench, parse_drive("COM3"), Traffic(), lambda: False)
        job.listen()
        return [link.unit for link in job.stations(ids)]

    return run


def test_each_id_gets_one_read(sweep):
    bench = Bench()
    assert sweep(bench) == []
    assert bench.sent[0] == bytes.fromhex("01 03 03 00 00 01 84 4E")
    assert [frame[:2] for frame in bench.sent] == [bytes([n, 3]) for n in range(1, 251)]


@pytest.mark.parametrize("extra", [b"", b"\x00"])
def test_an_echoing_adapter_finds_no_ghosts(sweep, extra):
    assert sweep(Bench(lambda frame: frame + extra)) == []
    assert sweep(Bench(lambda frame: frame + extra + (REFUSAL_OF_1 if frame[0] == 1 else b""))) == [
        1
    ]


def test_a_late_answer_counts_for_the_station_that_gave_it(sweep):
    assert sweep(Bench(lambda frame: REFUSAL_OF_1 if frame[0] == 9 else b"")) == [1]


def test_garbage_that_comes_each_time_marks_its_id_and_one_burst_does_not(sweep):
    bursts = [b"\x55" * 7]

    def react(frame):
        return b"\x13" * 7 if frame[0] == 4 else bursts.pop() if bursts and frame[0] == 2 else b""

    assert sweep(Bench(react), range(1, 7)) == [4]


@pytest.mark.parametrize("chatter", [PLC_REQUEST, b"\x9c\x31\xe0\x07\x66"])
def test_with_another_master_talking_nothing_is_sent(sweep, chatter):
    bench = Bench(chatter=chatter)
    with pytest.raises(LineInUse):
        sweep(bench)
    assert bench.sent == []


def test_a_master_that_starts_later_ends_the_scan(sweep):
    bench = Bench(lambda frame: PLC_REQUEST if frame[0] == 20 else b"")
    with pytest.raises(LineInUse):
        sweep(bench)
    assert len(bench.sent) == 20


def station(number, model="is7", **words):
    drive = simulate(model)
    code = "COM-01" if model == "is7" else "H5-01"
    drive.preset({code: number, **{k.replace("_", "-"): v for k, v in words.items()}})
    return drive


@pytest.fixture
def line():
    with ExitStack() as servers:

        def start(scheme, *drives):
            link = servers.enter_context(serve(scheme, *drives)).link
            return f"{link.partition('?')[0]}?timeout=0.3" + (
                "&listen=0" if scheme != "tcp" else ""
            )

        yield start


@pytest.mark.parametrize("scheme", ["rtu", "rtu+tcp", "tcp"])
def test_each_entry_has_a_link_that_works_and_nothing_is_written(keypad, line, scheme):
    drives = [station(1), station(3), station(4, "f7")]
    link = line(scheme, *drives) + ("&baud=9600" if scheme == "rtu" else "")
    found = keypad("scan", link, "--ids", "1-4", "--json").json
    assert sorted((each["id"], each["model"] or each["description"]) for each in found) == [
        (1, "is7"),
        (3, "is7"),
        (4, "not an iS7"),
    ]
    third = next(each["link"] for each in found if each["id"] == 3)
    assert keypad("get", third, "COM-01", "--json").json["COM-01"]["value"] == 3
    assert not any(drive.writes for drive in drives)


def test_the_baud_rate_is_found_where_none_is_given(keypad, line):
    run = keypad("scan", line("rtu", station(1, COM_03=4)), "--ids", "1", "--json")
    assert [parse_drive(each["link"]).option("baud") for each in run.json] == ["19200"]
    assert "--all-settings" in run.stderr


def test_an_empty_line_gives_an_empty_list(keypad, line):
    run = keypad("scan", line("rtu", station(9)) + "&baud=9600", "--ids", "1", "--json")
    assert (run.code, run.json) == (3, [])


def test_a_scan_gives_each_find_before_it_goes_on(line):
    stop, asked = threading.Event(), []
    options = ScanOptions(stopped=stop.is_set, progress=lambda _, done, __: asked.append(done))
    found = scan(line("rtu", station(1)) + "&baud=9600", options)
    assert next(found).model == "is7"
    stop.set()
    assert list(found) == []
    assert len(asked) < 250


def test_ctrl_c_keeps_what_was_found(line):
    command = [*KEYPAD, "scan", line("rtu", station(1)), "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as process:
        assert "iS7" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        stdout, stderr = process.communicate(timeout=60)
    assert ([each["id"] for each in json.loads(stdout)], "Stopped" in stderr) == ([1], True)


def test_a_line_of_two_makes_gives_each_drive_its_own_model(keypad):
    with serve("rtu", simulate("is7"), simulate("f7")) as server:
        link = f"{server.link.partition('?')[0]}?baud=9600&model=f7&listen=0&timeout=0.3"
        found = keypad("scan", link, "--ids", "1,31", "--json").json
    named = {each["id"]: (each["model"], "model=" in each["link"]) for each in found}
    assert named == {1: ("is7", False), 31: ("f7", True)}
