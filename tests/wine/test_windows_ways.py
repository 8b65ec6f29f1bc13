"""Where Windows differs from POSIX: names, keys, endings, errors, code pages and the clock."""

import os
import socket
import threading
import time
import tty
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.support.motors import READY_TO_RUN, is_stopping, run_commands
from tests.support.projects import write_project
from tests.wine import screen_steps as steps
from tests.wine.console import CLOSE_WINDOW, CTRL_BREAK, CTRL_C

ALT = "\x1b"
REVERSE_BIT = 0b100

# Setups run inside the Windows program, before the tool starts.
FAILING_PORT = """
import ctypes
from serial import win32
def fail(*_):
    ctypes.windll.kernel32.SetLastError({number})
    return win32.INVALID_HANDLE_VALUE
win32.CreateFile = fail
"""
COARSE_CLOCK = """
import time
time.monotonic = lambda: time.perf_counter() // 0.015625 * 0.015625
"""
HELD_FILE = """
import _winapi
_winapi.CreateFile("pump.toml", _winapi.GENERIC_READ, {sharing}, 0, _winapi.OPEN_EXISTING, 0, 0)
"""


@pytest.fixture
def ready_to_run(console, served):
    drive, link = served("tcp", timeout=10)
    drive.preset(READY_TO_RUN)
    return drive, console("open", link).follow(steps.CONNECTED)


@pytest.fixture
def slow_apply(console, served):
    """An apply of many values, of which the first has just been written."""
    drive, link = served("tcp", timeout=10)
    edits = [f"BAS-{number}=1.5" for number in range(70, 76)]
    drive.faults.late_seconds = 2
    drive.faults.add("late/write")
    window = console("set", link, *edits, "--yes")
    window.wait_until(lambda: drive.writes, "the first write")
    return drive, window


@pytest.mark.parametrize("launcher", ["from_wheel"], indirect=True)
def test_pip_installs_the_group_whose_name_is_a_device(keypad):
    assert keypad("get", "sim://is7", "CON-04", "--json").json["CON-04"]["name"] == "Carrier Freq"


def test_a_key_with_alt_neither_arms_nor_starts(ready_to_run):
    drive, screen = ready_to_run
    screen.follow(steps.ASK_TO_ARM).send(ALT + "y")
    # Had that armed the keys, they would not ask again.
    screen.send("n").wait_until(lambda: not screen.sees(steps.ARM_QUESTION))
    screen.follow(steps.ASK_TO_ARM + steps.ARM).send(ALT + "r").follow(steps.RUN_FORWARD)
    assert drive.motion.direction == 1
    assert not any(word & REVERSE_BIT for word in run_commands(drive))


def test_closing_the_window_stops_the_motor(ready_to_run):
    drive, screen = ready_to_run
    screen.follow(steps.ASK_TO_ARM + steps.ARM + steps.RUN_FORWARD)
    assert drive.motion.direction == 1
    screen.send(CLOSE_WINDOW).wait_exit()
    assert is_stopping(drive)


def test_ctrl_break_ends_an_apply_with_a_report(slow_apply):
    drive, window = slow_apply
    assert window.send(CTRL_BREAK).wait_exit() == 4
    window.wait_for("done BAS-70", "not sent BAS-75")
    assert drive.ram["BAS-70"] == 15 != drive.ram["BAS-75"]


def test_closing_the_window_ends_an_apply_with_a_record(slow_apply, keypad):
    drive, window = slow_apply
    window.send(CLOSE_WINDOW).wait_exit()
    assert drive.ram["BAS-70"] == 15 != drive.ram["BAS-75"]
    [entry] = keypad("log", "--json").json
    assert entry["status"] == "incomplete"  # and not "interrupted", as after a crash


def test_a_file_name_is_no_pattern(keypad, served):
    drive, link = served("tcp", timeout=10)
    write_project(Path("pump[1].toml"), "rapienet", {"DRV-03": 5.0})
    write_project(Path("pump1.toml"), "rapienet", {"DRV-03": 9.0})
    keypad("apply", "pump[1].toml", link, "--yes")
    assert drive.stored["DRV-03"] == 50


@pytest.mark.parametrize(("number", "held"), [(5, True), (21, False), (31, False)])
def test_a_failed_driver_is_told_from_a_port_in_use(keypad, number, held):
    run = keypad("info", "COM13", code=3, WINE_TEST_SETUP=FAILING_PORT.format(number=number))
    assert ("Another program" in run.stderr, "driver" in run.stderr) == (held, not held)


def test_ctrl_c_ends_a_long_wait_at_once(console):
    window = console("watch", "sim://is7", "DRV-03", "--interval", "600").wait_for("20.0")
    assert window.send(CTRL_C).wait_exit() == 0


def test_piped_output_loses_no_character(keypad):
    write_project(Path("펌프.toml"), "rapienet", {"DRV-03": 20.0})
    text = keypad("set", "펌프.toml", "DRV-03=7.5", "--yes").text
    assert "펌프.toml" in text
    assert "20.0 s → 7.5 s" in " ".join(text.split())


def test_a_coarse_clock_shortens_no_gap_between_frames(keypad, served, plug_in):
    _, link = served("rtu+tcp")
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    plug_in(os.ttyname(theirs))
    gaps = []

    def relay(drive):
        replied = None
        while True:
            try:
                request = os.read(ours, 256)
            except OSError:
                return
            if replied:
                gaps.append(time.perf_counter() - replied)
            drive.sendall(request)
            reply = drive.recv(512)
            # Before the write, so that a busy computer can only make a gap seem longer.
            replied = time.perf_counter()
            os.write(ours, reply)

    address = urlsplit(link)
    with socket.create_connection((address.hostname, address.port)) as drive:
        thread = threading.Thread(target=relay, args=[drive], daemon=True)
        thread.start()
        try:
            port = "rtu://COM13?baud=2400&timeout=10"
            keypad("backup", port, "pump.toml", WINE_TEST_SETUP=COARSE_CLOCK)
        finally:
            os.close(theirs)
            thread.join(10)
            os.close(ours)
    assert len(gaps) > 100
    assert min(gaps) >= 3.5 * 10 / 2400


@pytest.mark.parametrize("sharing", [0, 1], ids=["shared with nobody", "shared for reading"])
def test_a_file_that_is_open_elsewhere_is_called_so(keypad, sharing):
    before = write_project(Path("pump.toml"), "rapienet", {"DRV-03": 20.0}).read_bytes()
    setup = HELD_FILE.format(sharing=sharing)
    run = keypad("set", "pump.toml", "DRV-03=5", "--yes", code=2, WINE_TEST_SETUP=setup)
    assert "another program" in run.stderr.lower()
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


def test_a_file_named_as_a_device_is_refused(keypad):
    assert "device" in keypad("new", "aux.toml", code=2).stderr
    assert list(Path().iterdir()) == []


def test_the_log_says_when_it_cannot_be_read(keypad):
    Path("blocked").touch()
    text = keypad("log", code=2, KEYPAD_HOME="blocked").text
    assert "blocked" in text and "No apply" not in text
