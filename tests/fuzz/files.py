"""Damaged files, given to the commands that read them. The current folder is an empty one."""

import io
import zipfile
from functools import cache
from pathlib import Path

import keypad_tui
from keypad_tui.jobs.journal.entries import entry_path, read_entry
from keypad_tui.jobs.profiles.exchange import import_table
from keypad_tui.links.profibus.gsd import parse_gsd
from keypad_tui.model.profile.catalogue import user_overlay_path
from keypad_tui.model.profile.loading import load_with_overlay
from keypad_tui.project.opening import open_project
from tests.fuzz.damage import damage_bytes, damage_text

TESTS = Path(__file__).parent.parent
SAMPLES = Path(__file__).parent / "samples"


def _damaged(random, sample):
    return damage_text(random, (SAMPLES / sample).read_bytes())


def _saved(name, data):
    Path(name).write_bytes(data)
    return Path(name)


def projects(random):
    _saved("base.toml", b"format = 1\n[parameters]\nDRV-04 = 9\n")
    path = _saved("fuzz.toml", _damaged(random, "project.toml"))
    open_project(path).check()
    with keypad_tui.open(path) as project:
        keypad_tui.apply(project, keypad_tui.plan(project, {"DRV-03": 6, "COM-12": 7}))


def lists(random):
    lines = _damaged(random, "list.csv").splitlines(keepends=True)
    open_project(_saved("fuzz.csv", b"".join(lines[random.choice((0, 0, 2)) :]))).check()


@cache
def _workbook_parts():
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (("code", "value"), ("DRV-03", 7.5), ("DRV-06", "Keypad"), ("DRV-04", "=1+1")):
        book.active.append(row)
    book.active["B2"].number_format = "0000"
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}


def workbooks(random):
    parts, file = dict(_workbook_parts()), io.BytesIO()
    name = random.choice([*parts, *["xl/worksheets/sheet1.xml"] * len(parts)])
    in_a_part = random.random() < 0.8
    if in_a_part:
        parts[name] = damage_text(random, parts[name])
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    data = file.getvalue() if in_a_part else damage_bytes(random, file.getvalue())
    open_project(_saved("fuzz.xlsx", data)).check()


def tables(random):
    import_table(_saved("fuzz.csv", _damaged(random, "table.csv")), dry_run=True)


def overlays(random):
    """One that loads must also serve."""
    path = _saved("overlay.toml", _damaged(random, "overlay.toml"))
    load_with_overlay("is7", "rapienet", path)
    installed = user_overlay_path("is7")
    installed.parent.mkdir(parents=True, exist_ok=True)
    installed.write_bytes(path.read_bytes())
    try:
        with keypad_tui.open("sim://is7") as drive:
            keypad_tui.read(drive, "DRV")
            keypad_tui.plan(drive, {"DRV-11": 9, "DRV-96": 1, "DRV-97": 1})
    finally:
        installed.unlink()


def journals(random):
    sample = random.choice(sorted((TESTS / "released/samples/journal").glob("*.jsonl")))
    path = entry_path(sample.stem)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(damage_text(random, sample.read_bytes()))
    try:
        read_entry(sample.stem)
    finally:
        path.unlink()


def gsd(random):
    sample = random.choice(sorted((TESTS / "links/profibus/gsd").glob("*.gsd")))
    parse_gsd(damage_text(random, sample.read_bytes()), "fuzz.gsd")
