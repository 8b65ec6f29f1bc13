"""Screens as text. After a change that is meant, write them anew and read the difference:

KEYPAD_UPDATE_SNAPSHOTS=1 pytest tests/tui
"""

import difflib
import os
import re
from pathlib import Path

from keypad_tui import __version__

FOLDER = Path(__file__).parents[1] / "tui" / "snapshots"
_VARYING = (
    r"\d{4}-\d\d-\d\d",
    r"\d\d:\d\d(:\d\d)?",
    r"(?<=FBus Led) +[01]{4}",
    re.escape(__version__),
)


SIZES = ((140, 40), (80, 24))


def _path(name):
    return FOLDER / f"{name}.txt"


def _masked(screen, hide):
    for pattern in (*_VARYING, *hide):
        screen = re.sub(pattern, lambda found: "#" * len(found[0]), screen)
    return screen + "\n"


def updating():
    return bool(os.environ.get("KEYPAD_UPDATE_SNAPSHOTS"))


def write_snapshot(name, screens, hide):
    parts = (f"=== {w}x{h}\n{_masked(screen, hide)}" for (w, h), screen in screens.items())
    _path(name).write_text("".join(parts), encoding="utf-8", newline="\n")


def difference(name, size, screen, hide):
    """Between the file's screen of this size and the given one. Empty where there is none."""
    _, *stored = re.split(r"^=== \d+x\d+\n", _path(name).read_text(encoding="utf-8"), flags=re.M)
    expected, found = stored[SIZES.index(size)], _masked(screen, hide)
    lines = difflib.unified_diff(expected.splitlines(), found.splitlines(), name, "the screen")
    return "" if found == expected else "\n".join([*lines, __doc__])
