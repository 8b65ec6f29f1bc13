"""Screens as text. After a change that is meant, write them anew and read the difference:

KEYPAD_UPDATE_SNAPSHOTS=1 pytest tests/tui
"""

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


def compare_snapshot(name, screens, hide):
    text = "".join(f"=== {w}x{h}\n{screen}\n" for (w, h), screen in screens.items())
    for pattern in (*_VARYING, *hide):
        text = re.sub(pattern, lambda found: "#" * len(found[0]), text)
    path = FOLDER / f"{name}.txt"
    if os.environ.get("KEYPAD_UPDATE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8", newline="\n")
    assert text == path.read_text(encoding="utf-8"), __doc__
