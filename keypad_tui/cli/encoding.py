"""The encoding of a command's output. No character is ever replaced by a question mark."""

import codecs
import io
import os
import sys

_FALLBACK = "keypad-ascii"
_SIGNS = {
    **{"→": "->", "…": "...", "°": "deg", "\u00a0": " "},
    **dict.fromkeys("–−", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
}


def prepare_output() -> None:
    """A pipe or a file gets UTF-8. A terminal keeps its encoding, with ASCII for what that lacks.

    The Windows console takes all of Unicode, whatever its code page.
    """
    codecs.register_error(_FALLBACK, _in_ascii)
    chosen_by_user = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if chosen_by_user or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors=_FALLBACK)


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """A letter is spelled by its number, as in \\ub0c9, so that two names never look the same."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SIGNS.get(c) or ascii(c)[1:-1] for c in lacking), error.end
