"""Where a project that we can read would stop another TOML reader."""

import re
import tomllib
from collections.abc import Iterator

from keypad_tui.model.problems import Level, Problem
from keypad_tui.project.files import TextFile

_MOST_WARNINGS = 20
# Nearly all lines are like this, and tomllib is slow over them.
_PLAIN_LINE = re.compile(
    r'^(?:[\w-]++|"[\w.-]++") = (?:[\w.]++|"[ !#-\[\]-~]*+") *+(?:#[ -~]*+)?$',
    re.ASCII | re.MULTILINE,
)
_SPACED_KEY = re.compile(r"\s*([^\s\"'=#\[.]+(?: +[^\s\"'=#.]+)+)\s*=")


def toml_warnings(source: TextFile) -> Iterator[Problem]:
    def warning(line: int, advice: str) -> Problem:
        message = f"This is not standard TOML, so other programs may refuse the file. {advice}"
        return Problem(Level.WARNING, message, "", line, str(source.path))

    if source.mark or source.encoding != "utf-8":
        yield warning(1, "Save it as UTF-8, without a byte-order mark.")
    elif re.search(b"\r(?!\n)", source.stored):
        yield warning(1, "Save it with LF or CRLF line ends.")
    lines = _PLAIN_LINE.sub("", source.text).split("\n")
    for _ in range(_MOST_WARNINGS):
        # tomllib stops at its first error, so that line is taken out for the next try.
        number = _refused_line(lines)
        if not (number and lines[number - 1]):
            return
        yield warning(number, _advice(lines[number - 1]))
        lines[number - 1] = ""


def _refused_line(lines: list[str]) -> int:
    try:
        tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        return int(place[1]) if place else len(lines)
    return 0


def _advice(line: str) -> str:
    if spaced := _SPACED_KEY.match(line):
        return f'Put the key in quotes: "{spaced[1]}".'
    if not line.replace("\t", " ").isprintable():
        return "The line holds an invisible character or an unusual space. Type it again."
    if line.lstrip().startswith("["):
        return "Give each table one header, with all its entries below it."
    return "Put the key in quotes, and leave no comma before a closing brace."
