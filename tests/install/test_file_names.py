"""Windows can hold every file of the project, so that git clone and pip install work there."""

import re
import subprocess
from collections import Counter
from pathlib import Path, PurePosixPath

import pytest

ROOT = Path(__file__).parents[2]

# A device's name is taken whatever its extension.
DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
BAD_CHARACTER = re.compile(r'[<>:"\\|?*\x00-\x1f]|[ .]$')
# A whole path may have 260 characters. The rest is left for the folder that holds the project.
LONGEST_PATH = 120


def refused_by_windows(paths):
    with_folders = {
        str(p) for path in map(PurePosixPath, paths) for p in [path, *path.parents[:-1]]
    }
    spellings = Counter(path.casefold() for path in with_folders)
    return sorted(
        path
        for path in with_folders
        if DEVICE.fullmatch(name := PurePosixPath(path).name)
        or BAD_CHARACTER.search(name)
        or spellings[path.casefold()] > 1
        or len(path) > LONGEST_PATH
    )


def test_windows_can_hold_every_file():
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    listed = subprocess.check_output(command, cwd=ROOT, encoding="utf-8").split("\0")[:-1]
    assert "profiles/is7/drive.toml" in listed
    assert refused_by_windows(listed) == []


@pytest.mark.parametrize(
    "paths",
    [
        ["profiles/con.toml"],
        ["Aux/a.py"],
        ["nul"],
        ["com1.tar.gz"],
        ["LPT9 .txt"],
        ["12:30.jsonl"],
        ["why?.md"],
        ["notes."],
        ["notes /a.md"],
        ["Docs/a.md", "docs/b.md"],
        ["a" * 200],
    ],
)
def test_each_kind_of_bad_name_is_refused(paths):
    assert refused_by_windows(paths)


def test_names_that_only_resemble_a_device_pass():
    assert refused_by_windows(["com.toml", "control.toml", "com10.toml", ".ci/run"]) == []
