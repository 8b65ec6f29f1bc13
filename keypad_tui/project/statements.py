"""A TOML text cut into its statements, each with its place.

tomllib reads every value and every quoted key. But given a whole file, it stops at the first
mistake and tells no positions, while `check` needs every mistake with its line, and an edit
must change one value and nothing around it.
"""

import re
import tomllib
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from keypad_tui.model.limits import ENTRY_LIMIT, NESTING_LIMIT
from keypad_tui.project.typos import explain_line, explain_value, hides_a_path

_LONGEST_KEY = _LONGEST_BARE_VALUE = 200
_LONGEST_VALUE = 50_000
_LONGEST_PLAIN_LINE = 200

# Besides spaces, what mail, word processors and joined files leave between words.
_BLANKS = " \t\f\0\x1a\u00a0\u2009\u200b\u202f\u3000\ufeff"
_GAP = re.compile(f"[{_BLANKS}]*+")
_BETWEEN = re.compile(f"(?:[{_BLANKS}\\n]++|#.*+)*+")
_LINE_REST = re.compile(f"[{_BLANKS}]*+(?:#.*+)?$", re.MULTILINE)
_QUOTED = r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_STRING = r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{3,5}|' + r"'''(?:[^']|'(?!''))*+'{3,5}|" + _QUOTED
_KEY = rf"""((?:{_QUOTED}|[^"'=#,{{}}\[\]\n]++)++)"""
_BARE_KEY = re.compile(r"[\w-]++")
_PLAIN_VALUE = re.compile(r'(0|[1-9][0-9]*+)(\.[0-9]++)?|"([ !#-\[\]-~]*+)"')
_PLAIN_LINE = re.compile(
    r'(?:([\w-]{1,40}+)|"([\w.-]{1,40}+)") = (?:(-?+(?:0|[1-9][0-9]{0,9}+))(\.[0-9]{1,9}+)?'
    r'|"([ !#-\[\]-~]{0,99}+)"|(0x[0-9A-F]{1,4}+|0b[01]{1,16}+))( *+(?:#.*+)?)',
    re.ASCII,
)
_KEY_PART = re.compile(rf"""(?:^|\.)((?:{_QUOTED}|[^"'.])*+)""")
_HEADER = re.compile(rf"\[{_KEY}\]")
_ASSIGNMENT = re.compile(rf"{_KEY}=[{_BLANKS}]*+")
_VALUE = re.compile(rf"{_STRING}|[^#\n]*+")
_MEMBER_VALUE = re.compile(rf"{_STRING}|[^#\n,}}]*+")
_ARRAY_PIECE = re.compile(rf"""{_STRING}|#.*+|[\[\]{{}}]|[^"'#\[\]{{}}]++""")


class Statement(NamedTuple):
    """A table's header, or a key with its value."""

    header: tuple[str, ...]  # the table header that it stands under, or is
    path: tuple[str, ...]  # the header's names, then the key's
    line: int
    start: int
    value_start: int
    end: int
    value: object = None  # None for a header and for an inline table
    members: tuple["Statement", ...] = ()  # all the values inside an inline table

    @property
    def is_header(self) -> bool:
        return self.path == self.header

    @property
    def table(self) -> str:
        return self.path[0] if len(self.path) > 1 else ""

    @property
    def key(self) -> str:
        """DRV.03 is one key to people, though TOML sees a table DRV."""
        return ".".join(self.path[1:] or self.path)


class Mistake(NamedTuple):
    line: int
    message: str
    path: tuple[str, ...] = ()
    fatal: bool = False  # the rest of the text is unread


class _Stop(Exception):
    """This statement cannot be read."""

    def __init__(self, message: str, *, fatal: bool = False) -> None:
        self.message, self.fatal = message, fatal


def scan(text: str) -> Iterator[Statement | Mistake]:
    """After a mistake it goes on at the next line."""
    return _Scanner(text).statements()


def line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _after(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position


@lru_cache(maxsize=4096)  # the backups of a plant have most of their lines in common
def _plain_pair(line: str) -> tuple[str, int, int, object] | None:
    """The key of a line as we write it, where its value starts and ends, and the value."""
    if not (match := _PLAIN_LINE.fullmatch(line)):
        return None
    bare_key, quoted_key, whole, fraction, text, marked, _ = match.groups()
    value: object = text
    if whole or marked:
        value = Decimal(whole + fraction) if fraction else int(whole or marked, 0)
    return bare_key or quoted_key, line.index("=") + 2, match.start(7), value


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.line = 1
        self.count = 0
        self.header: tuple[str, ...] = ()
        self.path: tuple[str, ...] = ()

    def statements(self) -> Iterator[Statement | Mistake]:
        text, counted = self.text, 0
        while (start := _after(_BETWEEN, text, self.at)) < len(text):
            self.line += text.count("\n", counted, start)
            self.at = counted = start
            if plain := self._plain_pairs():
                yield from plain
                continue
            self.path = ()
            try:
                statement = self._header() if text[start] == "[" else self._pair(self.header, 0)
                if not _LINE_REST.match(text, self.at):
                    rest = text[statement.value_start : line_end(text, self.at)]
                    raise _Stop(explain_line(rest) if statement.is_header else explain_value(rest))
                yield statement
            except _Stop as stop:
                yield Mistake(self.line, stop.message, self.path, stop.fatal)
                if stop.fatal:
                    return
            self.at = line_end(text, self.at)

    def _plain_pairs(self) -> list[Statement]:
        """The quick way for a run of lines as we write them, since a backup has hundreds."""
        text, header, start = self.text, self.header, self.at
        found = []
        for line in range(self.line, self.line + ENTRY_LIMIT - self.count):
            end = text.find("\n", start, start + _LONGEST_PLAIN_LINE)
            if end < 0 or not (pair := _plain_pair(text[start:end])):
                break
            key, first, last, value = pair
            path = (*header, key)
            found.append(Statement(header, path, line, start, start + first, start + last, value))
            start = end + 1
        self.at = start
        self.count += len(found)
        return found

    def _key(self, pattern: re.Pattern[str]) -> tuple[str, ...]:
        self.count += 1
        if self.count > ENTRY_LIMIT:
            raise _Stop(_over_limit(f"{ENTRY_LIMIT} entries"), fatal=True)
        match = pattern.match(self.text, self.at)
        if not (match and 0 < len(key := match[1].strip(_BLANKS)) <= _LONGEST_KEY):
            raise _Stop(explain_line(self.text[self.at : line_end(self.text, self.at)]))
        self.at = match.end()
        if _BARE_KEY.fullmatch(key):
            return (key,)
        parts = [part.strip(_BLANKS) for part in _KEY_PART.findall(key)]
        if len(parts) > NESTING_LIMIT:
            raise _Stop(_over_limit(f"{NESTING_LIMIT} levels of nesting"), fatal=True)
        return tuple(str(parsed_value(p)) if p.startswith(('"', "'")) else p for p in parts)

    def _header(self) -> Statement:
        start = self.at
        try:
            self.header = self._key(_HEADER)
        except _Stop:
            # Judge the lines below by the table that was probably meant.
            self.header = (self.text[start : line_end(self.text, start)].strip(f"[]{_BLANKS}"),)
            self.path = self.header
            raise
        return Statement(self.header, self.header, self.line, start, start, self.at)

    def _pair(self, within: tuple[str, ...], depth: int) -> Statement:
        text, start = self.text, self.at
        self.path = path = (*within, *self._key(_ASSIGNMENT))
        place = (self.header, path, self.line, start, value_start := self.at)
        if text.startswith("{", value_start):
            members = tuple(self._members(path, depth + 1))
            return Statement(*place, self.at, members=members)
        if text.startswith("[", value_start):
            self.at = self._array_end(depth)
        else:
            end = _after(_MEMBER_VALUE if depth else _VALUE, text, value_start)
            self.at = value_start + len(text[value_start:end].rstrip(_BLANKS))
        return Statement(*place, self.at, parsed_value(text[value_start : self.at]))

    def _members(self, path: tuple[str, ...], depth: int) -> Iterator[Statement]:
        if depth > NESTING_LIMIT:
            raise _Stop(_over_limit(f"{NESTING_LIMIT} levels of nesting"), fatal=True)
        text = self.text
        while True:
            self.at = _after(_GAP, text, self.at + 1)  # past the brace or the comma
            if not text.startswith("}", self.at):
                member = self._pair(path, depth)
                yield from member.members or (member,)
                self.at = _after(_GAP, text, self.at)
            if text.startswith("}", self.at):
                self.at += 1
                return
            if not text.startswith(",", self.at):
                raise _Stop("A table in braces needs commas, and its } on the same line.")

    def _array_end(self, depth: int) -> int:
        at, level = self.at, 0
        while at - self.at <= _LONGEST_VALUE and (piece := _ARRAY_PIECE.match(self.text, at)):
            at = piece.end()
            level += (piece[0] in ("[", "{")) - (piece[0] in ("]", "}"))
            if depth + level > NESTING_LIMIT:
                raise _Stop(_over_limit(f"{NESTING_LIMIT} levels of nesting"), fatal=True)
            if not level:
                return at
        raise _Stop("This list does not end. Close its quotes, and end it with ].", fatal=True)


def _over_limit(limit: str) -> str:
    return f"This is beyond the limit of {limit}. Check that the file is a project."


def parsed_value(source: str) -> object:
    longest = _LONGEST_VALUE if source.startswith(('"', "'", "[")) else _LONGEST_BARE_VALUE
    if len(source) > longest:
        raise _Stop(_over_limit(f"{longest} characters for this value"))
    # Nearly all of a backup's values are these, and tomllib takes ten times as long over them.
    if plain := _PLAIN_VALUE.fullmatch(source):
        return Decimal(source) if plain[2] else int(source) if plain[1] else plain[3]
    try:
        value = tomllib.loads(f"value = {source}", parse_float=Decimal)["value"]
    except (ValueError, ArithmeticError):
        raise _Stop(explain_value(source)) from None
    if hides_a_path(source):
        raise _Stop(explain_value(source))
    return value
