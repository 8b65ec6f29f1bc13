"""Drawing on a terminal that cannot take UTF-8. Each stand-in is as wide as its character."""

import codecs
import locale
import os
import re
import sys
import unicodedata
from functools import lru_cache

from rich.cells import cell_len

_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_SYMBOLS = {
    symbol: stand_in
    for stand_in, symbols in {
        "^": "▲△▴↑⬆",
        "v": "▼▽▾↓⬇",
        "<": "◀◁◂◄←‹«❮≤",
        ">": "▶▷▸►→›»❯≥⏎↵",
        "~": "≈",
        "|": "·▏▎▍▕▌▐▊▋",
        "-": "‐‑‒–—−▔▀",
        "_": "▁▂",
        ".": "…░▃▄",
        "o": "▅▆○◯⭘",
        "O": "▇",
        "#": "█▉▓▒■",
        "*": "•●◉★✓✔",
        "x": "×✗✘✕",
        "'": "‘’",
        '"': "“”",
        "!": "⚠",
        "u": "µμ",
        " ": "°",
    }.items()
    for symbol in symbols
}


def terminal_encoding() -> str:
    """The encoding of the stream that Textual draws on, unless the locale speaks against it."""
    stream = sys.__stdout__ if sys.platform == "win32" else sys.__stderr__
    name = stream.encoding if stream else "ascii"
    chosen = os.environ.get("PYTHONUTF8") == "1" or os.environ.get("PYTHONIOENCODING")
    if sys.platform != "win32" and not chosen and locale.getencoding().upper() != "UTF-8":
        # Python writes UTF-8 in the C locale too. ASCII is right on any terminal.
        name = "ascii" if sys.flags.utf8_mode else name
    return codecs.lookup(name).name


def plain_text(text: str, encoding: str = "ascii") -> str:
    """Lines and symbols become ASCII. Letters stay where the encoding has them."""
    return _NOT_ASCII.sub(lambda found: _substitute(found[0], encoding), text)


@lru_cache(maxsize=4096)
def _substitute(character: str, encoding: str) -> str:
    if character.isalpha() and character.encode(encoding, "ignore"):
        return character
    width = cell_len(character)
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    text = _SYMBOLS.get(character) or _line(character) or unaccented
    if not text:
        text = "__" if character.isalpha() else "*"
    return text.ljust(width)[:width]


def _line(character: str) -> str:
    words = set(unicodedata.name(character, "").split())
    if "BOX" not in words:
        return ""
    across, upright = words & {"HORIZONTAL", "LEFT", "RIGHT"}, words & {"VERTICAL", "UP", "DOWN"}
    if across and upright:
        return "+"
    return "-" if across else "|"
