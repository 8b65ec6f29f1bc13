"""Who holds a serial port, and its RTS line."""

import struct
import subprocess
import sys
import time
from contextlib import closing

import pytest
import serial

from keypad_tui.jobs.target.connection import connect
from keypad_tui.links import port_holders
from keypad_tui.links.serial_stream import SerialStream
from tests.links.peers import ACC_TIME, wait_for

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells")
TIOCGEXCL = 0x80045440


def is_locked(station):
    import fcntl

    return bool(struct.unpack("i", fcntl.ioctl(station._theirs, TIOCGEXCL, bytes(4)))[0])


@linux
def test_a_program_that_holds_the_port_is_named_and_left_undisturbed(station, keypad):
    import termios

    before = termios.tcgetattr(station._theirs)
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=station._theirs) as holder:
        run = keypad("set", station.drive(baud=19200), "DRV-03=5", "--yes")
    assert (run.code, station.requests) == (3, [])
    assert f"cat (process {holder.pid})" in run.text
    assert termios.tcgetattr(station._theirs) == before


@linux
def test_a_pause_of_the_computer_during_a_write_is_no_pulled_adapter(station, keypad, monkeypatch):
    write = serial.Serial.write

    def write_and_run_out_of_time(port, data):
        write(port, data)
        raise serial.SerialTimeoutException("Write timeout")

    monkeypatch.setattr(serial.Serial, "write", write_and_run_out_of_time)
    run = keypad("set", station.drive(), "DRV-03=5", "--yes")
    assert (run.code, station.words[ACC_TIME]) == (0, 50), run.text


@linux
def test_the_port_is_locked_for_as_long_as_it_is_open(station):
    with connect(station.drive()):
        assert is_locked(station)
    assert not is_locked(station)


@linux
def test_a_pseudo_terminal_is_unlocked_when_its_user_is_killed(station):
    script = (
        "import os, runpy, sys; os.geteuid = lambda: 1000;"
        "lock = runpy.run_path(sys.argv[1])['ExclusiveUse'](os.open(sys.argv[2], os.O_RDWR));"
        "sys.stdin.read()"
    )
    command = [sys.executable, "-IS", "-c", script, port_holders.__file__, station.port]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as user:
        wait_for(lambda: is_locked(station))
        user.kill()
    wait_for(lambda: not is_locked(station))


@pytest.mark.parametrize(
    ("number", "words"),
    [(5, "Another program"), (32, "Another program"), (21, "driver"), (31, "driver")],
)
def test_windows_errors_tell_a_held_port_from_a_failed_driver(monkeypatch, keypad, number, words):
    def refuse(*_, **__):
        raise serial.SerialException(
            f"could not open port 'COM3': PermissionError(13, 'In any language.', None, {number})"
        )

    monkeypatch.setattr(serial, "Serial", refuse)
    run = keypad("info", "COM3")
    assert run.code == 3
    assert [each for each in ("Another program", "driver") if each in run.text] == [words]


class RecordingPort:
    """Notes each change of RTS, and each write."""

    def __init__(self):
        self.events, self.times = [], []

    def write(self, event):
        self.events.append(event)
        self.times.append(time.perf_counter())

    rts = property(fset=write)

    def flush(self):
        pass

    close = flush


@pytest.mark.parametrize(
    ("mode", "events"),
    [
        ("high", [b"12345678"]),
        ("low", [False, b"12345678"]),
        ("send", [False, True, b"12345678", False]),
        ("send-low", [True, False, b"12345678", True]),
    ],
)
def test_rts_is_held_or_switched_for_the_whole_frame(monkeypatch, mode, events):
    port = RecordingPort()
    monkeypatch.setattr(serial, "Serial", lambda *_, **__: port)
    with closing(SerialStream("COM3", 9600, rts=mode)) as stream:
        stream.send(b"12345678")
    assert port.events == events
    if mode.startswith("send"):
        assert port.times[-1] - port.times[-3] >= 8 * 10 / 9600


def test_a_port_without_rts_says_so(station, keypad):
    run = keypad("info", station.drive(rts="send"))
    assert (run.code, station.requests) == (3, [])
    assert "no RTS line" in run.text
