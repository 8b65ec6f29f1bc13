"""What a short command loads, and the cache of parsed profiles."""

import subprocess
import sys
import time
import tomllib
from contextlib import closing
from decimal import Decimal

import pytest

from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.modbus import opening
from keypad_tui.model.errors import BadInput, LineInUse
from keypad_tui.model.folders import cache_folder
from keypad_tui.model.profile.catalogue import PROFILES, load_shipped
from tests.links.peers import Station, framed

BUS_LIBRARIES = {"pymodbus", "serial", "can", "canopen", "pycomm3"}
LISTING = """
import atexit, sys
atexit.register(lambda: print(*{name.partition(".")[0] for name in sys.modules}))
from keypad_tui.cli.main import main
main()
"""


def packages_of(*arguments):
    command = [sys.executable, "-c", LISTING, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


def test_check_imports_neither_textual_nor_a_bus_library():
    packages = packages_of("check", PROFILES.parent / "tests/released/samples/backup.toml")
    assert "keypad_tui" in packages
    assert not packages & {"textual", "rich", "tomlkit", *BUS_LIBRARIES}


def test_a_command_imports_only_its_own_bus_library():
    assert packages_of("info", "sim://is7") & {"textual", *BUS_LIBRARIES} <= {"pymodbus", "serial"}


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "drv.toml"
    path.write_text("max = 600.0\n")
    load_shipped(path)
    return path


def test_each_profile_file_comes_from_the_cache_exactly_as_parsed(monkeypatch):
    parsed = {path: repr(load_shipped(path).data) for path in PROFILES.rglob("*.toml")}
    monkeypatch.delattr(tomllib, "loads")
    assert {path: repr(load_shipped(path).data) for path in parsed} == parsed


def test_an_edit_of_the_same_length_is_seen(source):
    source.write_text("max = 500.0\n")
    assert load_shipped(source).data == {"max": Decimal("500.0")}
    source.write_text("max = 500.x\n")
    with pytest.raises(BadInput, match="Cannot read the profile"):
        load_shipped(source)


def test_no_damage_to_the_cache_changes_a_value(source):
    (entry,) = cache_folder().iterdir()
    whole = entry.read_bytes()
    for at in range(len(whole)):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            entry.write_bytes(damaged)
            assert repr(load_shipped(source).data) == "{'max': Decimal('600.0')}"
            assert entry.read_bytes() == whole


def test_a_cache_that_cannot_be_written_is_done_without(source, monkeypatch):
    (entry,) = cache_folder().iterdir()
    entry.unlink()
    entry.mkdir()
    assert load_shipped(source).data == {"max": 600}
    assert list(cache_folder().iterdir()) == [entry]
    monkeypatch.setenv("KEYPAD_HOME", str(source))  # a file, so no folder can be made
    assert load_shipped(source).data == {"max": 600}


def test_a_master_that_spoke_only_while_the_tool_was_loading_is_heard(monkeypatch):
    with closing(Station()) as station:

        def load_slowly(model, until):
            station.send(framed("02 03 00 10 00 01"))
            time.sleep(0.3)

        monkeypatch.setattr(opening, "_load_profiles", load_slowly)
        with pytest.raises(LineInUse):
            connect(station.drive(listen=0.1))
    assert not station.requests
