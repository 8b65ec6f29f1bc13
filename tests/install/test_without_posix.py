"""The main commands need nothing that only POSIX has."""

import subprocess
import sys

import pytest

pytest.importorskip("termios", reason="imitates Windows on POSIX")

from tests.install import without_posix
from tests.install.first_frame import show_and_quit

KEYPAD = [sys.executable, without_posix.__file__]


@pytest.fixture
def run(tmp_path):
    def run(*words, code=0):
        done = subprocess.run(
            [*KEYPAD, *words], cwd=tmp_path, capture_output=True, encoding="utf-8", input=""
        )
        assert done.returncode == code and "Traceback" not in done.stderr, done.stderr
        return done.stdout + done.stderr

    return run


def test_help_loads_every_command(run):
    assert "simplant" in run("--help")


def test_every_module_imports():
    done = subprocess.run([*KEYPAD, without_posix.IMPORT_ALL], capture_output=True, text=True)
    # The Windows driver needs the real kernel32.
    assert done.stdout.split() == ["keypad_tui.tui.terminal.windows_driver"], done.stderr


@pytest.mark.parametrize(
    ("scheme", "card"),
    [("rtu", "none"), ("enip", "rapienet"), ("canopen", "canopen"), ("profibus", "profibus")],
)
def test_set_on_each_link(run, served, scheme, card):
    drive, link = served(scheme, card=card, timeout=10)
    run("set", link, "DRV-03=5", "--yes")
    assert drive.ram["DRV-03"] == 50


def test_backup_edit_apply_and_undo(run, served):
    drive, link = served("tcp", timeout=10)
    run("backup", link, "pump.toml")
    run("set", "pump.toml", "DRV-03=5", "--yes")
    run("apply", "pump.toml", "--yes")
    assert drive.stored["DRV-03"] == 50
    run("undo", link, "--yes")
    assert drive.stored["DRV-03"] == 200


def test_the_demo_needs_no_simulated_port():
    show_and_quit([*KEYPAD, "demo"], "MON")


def test_a_simulated_serial_port_is_refused_with_a_way_out(run):
    assert "--link tcp" in run("sim", code=2)


@pytest.mark.parametrize(
    "source",
    ["import termios", "import signal; signal.SIGHUP", "from os import getuid", "import pwd"],
)
def test_what_windows_lacks_is_missing(source):
    builtins = {"__import__": without_posix.windows_import}
    exec(source, {"__name__": "a_library", "__builtins__": builtins})
    with pytest.raises((ImportError, AttributeError)):
        exec(source, {"__name__": "keypad_tui.anything", "__builtins__": builtins})
