"""A file that cannot be used gets its own cause and next step."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from keypad_tui.model import file_errors
from tests.support.cli import KEYPAD


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("new aux.toml", "AUX for a device"),
        ("new Com3.a.toml --force", "COM3 for a device"),
        ("new nul/pump.toml", "NUL for a device"),
        ("check con.toml", "CON for a device"),
        ("backup sim://is7 prn.toml --force", "PRN for a device"),
        ("report sim://f7 -o lpt1.html", "LPT1 for a device"),
        ("profile export what?.csv", "does not allow ?"),
        ("backup sim://is7 pump-12:30.toml", "does not allow :"),
        ("new pump.", "ends in a dot"),
    ],
)
def test_a_name_that_windows_cannot_hold(keypad, monkeypatch, line, cause):
    monkeypatch.setattr(file_errors, "WINDOWS", True)
    run = keypad(*line.split())
    assert run.code == 2 and cause in run.stderr and "another name" in run.stderr
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", ["auxiliary.toml", "com10.toml", "pump.con.toml", "./a b.toml"])
def test_a_name_that_only_looks_like_a_device(keypad, monkeypatch, name):
    monkeypatch.setattr(file_errors, "WINDOWS", True)
    assert keypad("new", name).code == 0


@pytest.mark.parametrize(
    ("number", "winerror", "advice"),
    [
        (errno.EACCES, 32, "another program has it open"),
        (errno.EACCES, 5, "permissions"),
        (errno.ENOSPC, 112, "Free some space"),
    ],
)
def test_a_save_that_fails_names_its_one_cause(keypad, monkeypatch, number, winerror, advice):
    def refuse(*_):
        error = OSError(number, os.strerror(number))
        error.winerror = winerror
        raise error

    keypad("new", "pump.toml")
    monkeypatch.setattr(Path, "replace", refuse)
    run = keypad("set", "pump.toml", "DRV-03=5", "--yes")
    assert run.code == 2
    assert [each for each in ("program", "permissions", "space") if each in run.stderr] == [
        each for each in ("program", "permissions", "space") if each in advice
    ]
    assert advice in run.stderr


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file")
def test_a_file_that_is_open_elsewhere(keypad):
    keypad("new", "pump.toml")
    with Path("pump.toml").open():
        run = keypad("set", "pump.toml", "DRV-03=5", "--yes")
    assert run.code == 2 and "another program has it open" in run.stderr


def test_a_blocked_state_folder_is_not_an_empty_journal(keypad, monkeypatch):
    def as_on_windows(folder):
        raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified")

    Path("blocked").touch()
    monkeypatch.setenv("KEYPAD_HOME", "blocked")
    monkeypatch.setattr(os, "listdir", as_on_windows)
    run = keypad("log")
    assert run.code == 2 and "blocked is a file" in run.stderr and "No apply" not in run.text


@pytest.mark.parametrize("command", ["check", "apply", "doctor", "diff"])
def test_a_name_that_is_far_too_long(keypad, command):
    assert keypad(command, "a" * 300).code == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_result_that_a_full_disk_cut_short_is_no_success():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [*KEYPAD, "info", "sim://f7", "--json"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 4 and "disk is full" in done.stderr
