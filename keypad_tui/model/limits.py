"""The limits of every file that the tool reads, and the readers that keep to them.

A wrong or damaged file must be refused quickly, before it fills the memory or the stack.
docs/project-format.md states these figures.
"""

import errno
import os
import re
import stat
import time
from decimal import Decimal
from pathlib import Path
from typing import Any

MEGABYTE = 1_000_000
SIZE_LIMIT = 2 * MEGABYTE
JOURNAL_SIZE_LIMIT = 10 * MEGABYTE
UNPACKED_SIZE_LIMIT = 10 * MEGABYTE  # all the parts of a workbook together
NESTING_LIMIT = 8
ENTRY_LIMIT = 5000  # entries of a project or an overlay, or rows of a spreadsheet
COLUMN_LIMIT = 100
CELL_LIMIT = 1_500_000  # of a workbook, where an empty row counts as one
XML_NESTING_LIMIT = 50
CHAIN_LIMIT = 16  # files that extend one another
PROBLEM_LIMIT = 100
PIPE_SECONDS = 2.0

# Texts and comments are matched only to pass over them. None needs its end, to keep this linear.
_TOKEN = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?'''
    r"""|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*+|[][{}.,=\n]""",
    re.DOTALL,
)


def read_bytes(path: Path, limit: int = SIZE_LIMIT) -> bytes:
    """Raises OSError, whose `strerror` ends the sentence "Cannot read FILE: ..."."""
    mode = path.stat().st_mode
    if stat.S_ISREG(mode):
        with path.open("rb") as file:
            stored = file.read(limit + 1)
    elif stat.S_ISFIFO(mode) and os.name == "posix":
        stored = _read_pipe(path, limit)
    else:
        kind = "a folder" if stat.S_ISDIR(mode) else "a device"
        raise OSError(errno.EINVAL, f"it is {kind}, not a file")
    if len(stored) > limit:
        raise OSError(errno.EFBIG, f"it is over the limit of {limit // MEGABYTE} MB")
    return stored


def _read_pipe(path: Path, limit: int) -> bytes:
    """A script may pipe a file in, but a plain read would wait for ever on a silent pipe."""
    stored = b""
    deadline = time.monotonic() + PIPE_SECONDS
    flags = getattr(os, "O_NONBLOCK", 0)
    with os.fdopen(os.open(path, os.O_RDONLY | flags), "rb", buffering=0) as pipe:
        while len(stored) <= limit and (piece := pipe.read(limit)) != b"":
            if time.monotonic() > deadline:
                raise OSError(errno.EINVAL, f"it is a pipe that did not end in {PIPE_SECONDS:g} s")
            if piece is None:
                time.sleep(0.01)
            else:
                stored += piece
    if not stored:
        raise OSError(errno.EINVAL, "it is an empty pipe, not a file")
    return stored


def parse_toml(text: str) -> dict[str, Any]:
    """Raises ValueError. A number with decimals is a Decimal."""
    import tomllib

    _refuse_deep_nesting(text)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except ArithmeticError:
        raise ValueError("it holds a number that is far too large") from None


def parse_json(stored: bytes) -> Any:
    """Raises ValueError."""
    import json

    text = stored.decode("utf-8-sig")
    if text.count("[") + text.count("{") > NESTING_LIMIT:
        _refuse_deep_nesting(text)
    return json.loads(text)


def _refuse_deep_nesting(text: str) -> None:
    """Brackets nest, and so does each dot of a TOML key."""
    brackets = dots = 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token in ("[", "{"):
            brackets += 1
        elif token in ("]", "}"):
            brackets -= 1
        elif token == ".":
            dots += 1
        elif token in (",", "=", "\n"):
            dots = 0
        if brackets > NESTING_LIMIT or dots >= NESTING_LIMIT:
            line = text.count("\n", 0, match.start()) + 1
            raise ValueError(
                f"line {line} is beyond the limit of {NESTING_LIMIT} levels of nesting"
            )
