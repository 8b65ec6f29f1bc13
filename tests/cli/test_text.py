"""Text reaches a terminal, a pipe or a file as text, in any encoding."""

import csv
import io
import os
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

from keypad_tui.cli import main as entry
from keypad_tui.model.profile.catalogue import user_overlay_path

HEAD = 'format = 1\n[drive]\nmodel = "is7"\ncard = "none"\n'
HANGUL = "펌프.toml"


class Terminal(io.BytesIO):
    def isatty(self):
        return True


@pytest.fixture
def whole_command(keypad, monkeypatch):
    """Runs the entry point itself, with output to a stream that starts in this encoding."""
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setattr(entry, "gc", SimpleNamespace(set_threshold=id, freeze=int))
    monkeypatch.setattr(entry, "threading", SimpleNamespace())

    def run(*words, encoding="utf-8", place=io.BytesIO):
        stream = io.TextIOWrapper(place(), encoding)
        with monkeypatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr(sys, "argv", ["keypad", *words])
            patch.setattr(sys, "stdout", stream)
            patch.setattr(sys, "stderr", stream)
            entry.main()
        stream.flush()
        return stream.buffer.getvalue()

    return run


@pytest.fixture
def plan(whole_command):
    Path(HANGUL).write_text(f"{HEAD}[parameters]\nDRV-03 = 20\n")
    return lambda **where: whole_command("set", HANGUL, "DRV-03=7.5", "--yes", **where)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp949", "ascii"])
def test_a_pipe_gets_utf8(plan, encoding):
    text = plan(encoding=encoding).decode()
    assert "20.0 s  →  7.5 s" in text and HANGUL in text


@pytest.mark.parametrize("encoding", ["latin-1", "ascii"])
def test_a_terminal_without_utf8_gets_ascii(plan, encoding):
    text = plan(encoding=encoding, place=Terminal).decode("ascii")
    assert "20.0 s  ->  7.5 s" in text and "\\ud38c\\ud504.toml" in text and "?" not in text


def test_a_korean_terminal_keeps_its_hangul(plan):
    assert HANGUL in plan(encoding="euc-kr", place=Terminal).decode("euc-kr")


def test_an_encoding_that_the_user_chose_is_kept(plan, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert b"20.0 s  ->  7.5 s" in plan(encoding="cp1252")


def test_arguments_are_not_taken_for_patterns_on_windows(whole_command, monkeypatch):
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**{**vars(os), "name": "nt"}))
    Path("pump[1].toml").write_text(f"{HEAD}[parameters]\nDRV-03 = 11\n")
    Path("pump1.toml").write_text(f"{HEAD}[parameters]\nDRV-03 = 22\n")
    assert b"11.0 s" in whole_command("get", "pump[1].toml", "DRV-03")


@pytest.fixture
def odd_overlay():
    path = user_overlay_path("is7")
    path.parent.mkdir(parents=True)
    path.write_text(
        '[DRV-03]\nname = "Acc\\u001b[2J\\nDone: all\\u0007"\nunit = "s\\u001b\\n=1"\n'
        '[DRV-06]\nname = "Cmd;@x"\nchoices = {0 = "Pad", 1 = "Fx;=1+1", 4 = "Bus\\nDone: 4"}\n'
    )


@pytest.mark.parametrize(
    "line",
    [
        "watch sim://is7 DRV-03 DRV-06 --count 1",
        "watch sim://is7 DRV-03 DRV-06 --count 1 --csv",
        "get sim://is7 DRV-03",
        "set sim://is7 DRV-03=5 DRV-06=4 --yes",
        "set sim://is7 DRV-03=99999 DRV-06=9",
        "profile show DRV-03 DRV-06",
        "info sim://is7 \x1b[2J",
    ],
)
def test_a_name_cannot_steer_the_terminal_or_pass_for_a_line(keypad, odd_overlay, line):
    text = keypad(*line.split()).text
    assert "DRV-03" in text or "\\x1b" in text
    assert "\x1b" not in text and "\x07" not in text
    assert not any(
        row.strip().startswith(("Done: all", "Done: 4", "=1")) for row in text.split("\n")
    )


def test_no_csv_holds_a_formula(keypad, odd_overlay):
    keypad("profile", "export", "table.csv")
    keypad("report", "sim://is7", "-o", "report.csv", "--quick", "--name", "a\n=1;=2")
    texts = [Path(name).read_text("utf-8-sig") for name in ("table.csv", "report.csv")]
    texts.append(keypad("watch", "sim://is7", "DRV-03", "DRV-06", "--csv", "--count", 1).stdout)
    assert "Fx;'=1+1" in texts[-1]
    for text in texts:
        for delimiter in ",;\t":
            rows = csv.reader(io.StringIO(text), delimiter=delimiter)
            assert not [cell for row in rows for cell in row if cell.startswith(("=", "@"))]


def test_a_backup_is_still_toml(keypad, odd_overlay):
    assert keypad("backup", "sim://is7", "b.toml", "--name", "a\nb\x1b").code == 0
    assert tomllib.loads(Path("b.toml").read_text("utf-8"))["drive"]["name"] == "a\nb\x1b"
    assert keypad("diff", "b.toml", "sim://is7").code == 0


@pytest.mark.parametrize("command", ["check", "diff", "apply", "doctor"])
def test_a_drives_name_stays_on_its_line(keypad, command):
    Path("plant").mkdir()
    for name in "ab":
        Path(f"plant/{name}.toml").write_text(
            f'{HEAD}name = "Fan\\nForged"\nlink = "sim://is7?card=none"\n[parameters]\nDRV-03 = 5\n'
        )
    text = keypad(command, "plant", *(["--quick"] if command == "doctor" else [])).text
    assert "Fan\\nForged" in text
    assert not any(line.strip().startswith("Forged") for line in text.split("\n"))
