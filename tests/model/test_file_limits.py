"""A wrong or damaged file is refused with its name and the cause, whatever kind it is."""

import os
import threading
from pathlib import Path

import pytest

from keypad_tui.jobs.journal.entries import entry_path
from keypad_tui.model import limits
from keypad_tui.model.folders import state_folder
from keypad_tui.model.profile.catalogue import user_overlay_path
from keypad_tui.panel import memory

PROJECT = 'format = 1\n[drive]\nmodel = "is7"\n[parameters]\nDRV-03 = 5\n'
BAD_OVERLAYS = {
    "UTF-16": '[DRV-03]\nname = "Mine"\n'.encode("utf-16"),
    "line 2 is not UTF-8": '[DRV-03]\nname = "Für"\n'.encode("cp1252"),
    "8 levels": b"remove = " + b"[" * 600 + b"]" * 600,
    "line 1 is beyond": b"a." * 100_000 + b"a = 1",
    "2 MB": b"#" * 2_000_001,
    '"max" does not fit': b"[DRV-03]\nmax = 1e999999999",
    '"min" = 1E-999999999 does not fit': b"[DRV-03]\nmin = 1e-999999999",
    "far too large": b"[DRV-03]\nmax = 1e9999999999999999999999",
    "ZZZ-01, which is not defined": b'[roles]\nsave = "ZZZ-01"',
    "does not suit that role": b'[roles]\nsave = "0h0006"',
    "depends on ZZZ-01": b'[conditions]\nwatches_card = "ZZZ-01 = 1"',
    '"drv-02" is in none of DRV': b'remove = ["drv-02"]',
    "needs 0h0301": b'remove = ["0h0301"]',
    "needs 0h0300, so its address": b"[0h0300]\naddress = 0x9000",
    "needs DRV-01": b'remove = ["DRV-01"]',
    "depends on BAS-09": b'remove = ["BAS-09"]',
    '"base" must': b'[[group]]\nname = "NEW"\ntitle = "New"\nbase = 0xFFF0',
    "5000 codes": "".join(f"[0h{0x8000 + n:04X}]\n" for n in range(5000)).encode(),
}


def write(path, stored):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(stored)
    return path


@pytest.mark.parametrize("cause", BAD_OVERLAYS)
def test_a_bad_overlay_is_refused_with_its_name_and_the_cause(keypad, cause):
    path = write(user_overlay_path("is7"), BAD_OVERLAYS[cause])
    run = keypad("info", "sim://is7")
    assert (run.code, str(path) in run.text, cause in run.text) == (2, True, True), run.text


def test_an_overlay_may_remove_a_whole_group_that_the_doctor_asks_about(keypad):
    write(user_overlay_path("f7"), b'remove = ["U2-01..99", "F6-01..99"]')
    assert keypad("info", "sim://f7").code == 0
    assert keypad("doctor", "sim://f7").code in (0, 1)


def test_brackets_and_dots_in_texts_and_comments_are_no_nesting():
    deep = "[{." * 20
    text = f'a = "\\"{deep}" # {deep}\nb = \'{deep}\'\nc = """\n"{deep}"""\nd = [{"1.5, " * 20}]'
    assert limits.parse_toml(text)["b"] == deep


@pytest.mark.parametrize("stored", [b"[" * 100_000 + b"\n", b" " * 10_000_001], ids=len)
def test_a_journal_beyond_the_limits_is_named(keypad, stored):
    path = write(entry_path("20260101T000000.000000-abcdef"), stored)
    assert path.name in keypad("log").text


def test_the_screen_forgets_a_memory_beyond_the_limits():
    path = state_folder() / "screen.json"
    for rest, recent in (("0", ["a"]), ("[" * 9 + "]" * 9, []), (" " * 2_000_000 + "0", [])):
        write(path, f'{{"recent": ["a"], "rest": {rest}}}'.encode())
        assert memory.recent_targets() == recent


@pytest.mark.posix
@pytest.mark.parametrize("command", [["check"], ["profile", "import"]])
def test_a_pipe_with_no_writer_and_a_device_are_refused(keypad, command):
    os.mkfifo("pipe.toml")
    for name, cause in (("pipe.toml", "pipe, not a file"), ("/dev/zero", "a device")):
        run = keypad(*command, name)
        assert (run.code, cause in run.text) == (2, True)


@pytest.mark.posix
def test_a_silent_pipe_is_given_up(keypad, monkeypatch):
    monkeypatch.setattr(limits, "PIPE_SECONDS", 0.05)
    os.mkfifo("pipe.toml")
    with Path("pipe.toml").open("rb+", buffering=0):
        assert "did not end" in keypad("check", "pipe.toml").text


@pytest.mark.posix
def test_a_script_can_pipe_a_project_in(keypad, monkeypatch):
    monkeypatch.setattr(limits, "PIPE_SECONDS", 60)
    reading, writing = os.pipe()
    os.write(writing, PROJECT.encode())
    threading.Timer(0.05, os.close, [writing]).start()
    assert keypad("get", f"/dev/fd/{reading}", "DRV-03", "--json").json["DRV-03"]["raw"] == 50
    os.close(reading)
