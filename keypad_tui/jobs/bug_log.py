"""A fault in this tool: the user gets a sentence, and a file gets the traceback."""

import sys
from datetime import datetime

from keypad_tui.model.folders import state_folder
from keypad_tui.model.safe_text import one_line
from keypad_tui.version import __version__

_LONGEST_CAUSE = 200


def describe_bug(bug: BaseException) -> str:
    return f"a fault in this tool ({one_line(repr(bug))[:_LONGEST_CAUSE]})"


def log_bug(bug: BaseException) -> str:
    """Returns the sentence that asks for a report, and names the file if it could be written."""
    try:
        import traceback

        path = state_folder() / "last-crash.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        head = f"{datetime.now():%Y-%m-%d %H:%M:%S}, keypad-tui {__version__}, {sys.platform}"
        lines = [f"{head}, Python {sys.version}\n", *traceback.format_exception(bug)]
        path.write_text("".join(lines), encoding="utf-8", errors="backslashreplace")
    # The fault may be in just these steps, and the user must still get the sentence.
    except Exception:
        return "Please report it."
    return f"Please report it, with {path}."
