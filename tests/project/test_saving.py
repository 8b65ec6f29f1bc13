import codecs
import os
import subprocess
import sys
from pathlib import Path

import pytest

import keypad_tui
from keypad_tui.model.errors import BadInput
from keypad_tui.project.files import read_text, write_atomically
from keypad_tui.project.reading import load_project
from tests.support.cli import KEYPAD

PUMP = Path("pump.toml")


def project(name="Pump", acc_time="1.0"):
    return (
        f'format = 1\n[drive]\nname = "{name}"\nmodel = "is7"\n\n'
        f"[parameters]\nDRV-03 = {acc_time} # {name}\n"
    )


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding", "name"),
    [
        (b"", "utf-8", "냉각수 Größe"),
        (codecs.BOM_UTF8, "utf-8", "냉각수 Größe"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "냉각수 Größe"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "냉각수 Größe"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "냉각수 Größe"),
        (b"", "utf-16-le", "냉각수 Größe"),
        (b"", "utf-16-be", "Pump"),
        (b"", "cp1252", "Pompe à eau – 40 €"),
        # Each of these is valid CP949 as well.
        (b"", "cp1252", "Größe"),
        (b"", "cp1252", "40 °C"),
        (b"", "cp1252", "ESTAÇÃO"),
        (b"", "cp949", "냉각수 펌프 3호"),
        (b"", "cp949", "A동 40℃"),
    ],
)
def test_a_file_is_read_and_saved_as_it_was_stored(keypad, mark, encoding, name, line_end):
    def stored(acc_time):
        return mark + project(name, acc_time).replace("\n", line_end).encode(encoding)

    PUMP.write_bytes(stored("1.0"))
    assert load_project(PUMP).name == name
    assert keypad("set", PUMP, "DRV-03=2", "--yes").code == 0
    assert PUMP.read_bytes() == stored("2.0")


def test_mixed_line_ends_stay_and_a_new_line_gets_the_usual_one(keypad):
    before = project().replace("\n", "\r\n", 5).encode()
    PUMP.write_bytes(before)
    assert keypad("set", PUMP, "DRV-04=2", "--yes").code == 0
    assert PUMP.read_bytes() == before + b"DRV-04 = 2.0                  # Dec Time, s\r\n"


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        (b"PK\x03\x04\x14\x00\x06\x00\x08\x00 a spreadsheet, with some more bytes", "not a text"),
        (codecs.BOM_UTF8 + b"format = 1\n# \xe9\n", "line 2: This is not UTF-8"),
        (b"format = 1\n\n# \x81\n", "line 3: This is not UTF-8, Windows-1252 or CP949"),
    ],
)
def test_what_is_not_text_is_refused(keypad, stored, cause):
    PUMP.write_bytes(stored)
    run = keypad("check", PUMP)
    assert run.code == 2
    assert cause in run.text


@pytest.mark.posix
def test_saving_follows_a_symlink_and_keeps_the_permissions(keypad):
    real = Path("real.toml")
    real.write_text(project())
    real.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(real, 1234, 5678)
    before = real.stat()
    PUMP.symlink_to(real)
    assert keypad("set", PUMP, "DRV-03=2", "--yes").code == 0
    after = real.stat()
    assert PUMP.is_symlink()
    assert real.read_text() == project(acc_time="2.0")
    assert (after.st_mode, after.st_uid, after.st_gid) == (0o100640, before.st_uid, before.st_gid)


def test_a_full_disk_leaves_the_old_file_whole(keypad):
    resource = pytest.importorskip("resource")
    PUMP.write_text(project())
    run = subprocess.run(
        [*KEYPAD, "set", PUMP, "DRV-03=2", "--yes"],
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
    )
    assert run.returncode == 2
    assert "Cannot save pump.toml" in run.stderr
    assert PUMP.read_text() == project()
    assert list(Path().iterdir()) == [PUMP]


def test_a_crash_while_saving_leaves_the_old_file_whole(keypad):
    PUMP.write_text(project())
    script = (
        "import os, pathlib; from keypad_tui.project.files import write_atomically\n"
        "os.fsync = lambda _: os._exit(9)\n"
        "write_atomically(pathlib.Path('pump.toml'), b'new')"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    assert PUMP.read_text() == project()


@pytest.mark.posix
def test_only_a_plain_file_is_replaced(keypad):
    os.mkfifo(PUMP)
    with pytest.raises(BadInput, match="not a plain file"):
        write_atomically(PUMP, b"new")
    assert PUMP.is_fifo()


def test_a_write_protected_file_is_not_replaced(keypad, monkeypatch):
    PUMP.write_text(project())
    PUMP.chmod(0o444)
    if os.name == "posix" and os.geteuid() == 0:
        monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)
    assert "write-protected" in keypad("set", PUMP, "DRV-03=2", "--yes").stderr
    assert PUMP.read_text() == project()


@pytest.mark.parametrize("changed", ["pump.toml", "common.toml"])
def test_a_change_on_disk_is_noticed_and_kept(keypad, changed):
    PUMP.write_text('extends = "common.toml"\n' + project())
    Path("common.toml").write_text(project())
    with keypad_tui.open(PUMP) as opened:
        plan = keypad_tui.plan(opened, {"DRV-03": 2})
        with Path(changed).open("a") as file:
            file.write("DRV-04 = 9\n")
        theirs = PUMP.read_text()
        with pytest.raises(BadInput, match=f"{changed} changed on disk"):
            keypad_tui.apply(opened, plan)
    assert PUMP.read_text() == theirs


def test_a_backup_replaces_no_file_unless_forced(keypad):
    PUMP.write_text(project())
    assert keypad("backup", "sim://is7", PUMP, "--yes").code == 2
    assert PUMP.read_text() == project()
    assert keypad("backup", "sim://is7", PUMP, "--force").code == 0
    assert load_project(PUMP).is_backup


def test_a_named_code_page_replaces_detection(keypad):
    PUMP.write_bytes("Насос".encode("cp1251"))
    assert read_text(PUMP, "cp1251").text == "Насос"
    with pytest.raises(BadInput, match='no encoding "hex"'):
        read_text(PUMP, "hex")
