"""One file's tables and entries, and what is wrong with their shape."""

import re
from collections.abc import Mapping
from decimal import Decimal
from unicodedata import normalize

from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.limits import PROBLEM_LIMIT
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.model.profile.parameter import Kind, Parameter
from keypad_tui.model.spelling import suggestion
from keypad_tui.project.files import TextFile
from keypad_tui.project.project import BACKUP_FORMAT, FORMAT
from keypad_tui.project.statements import Mistake, Statement, scan

VALUE_TABLES = ("parameters", "raw")
_TABLES = ("drive", "backup", *VALUE_TABLES, "words")
_KEYS = {
    "": ("format", "extends"),
    "drive": ("name", "model", "card", "link", "size", "firmware", "card_version", "extends"),
    "backup": ("taken", "complete", "note", "absent", "unreachable", "unread"),
    "words": ("read",),
}
# Keys that have one place, even though a table of values takes any other name.
_HOMES = {
    **dict.fromkeys(_KEYS[""], "above the first table"),
    **dict.fromkeys(("name", "model", "card", "link"), "under [drive]"),
}
_LIKE_A_PARAMETER = re.compile(r"\w{1,3}[-. ]\d\d?|ip|netmask|gateway")


class Document:
    def __init__(self, source: TextFile, problems: list[Problem]) -> None:
        """`problems` is shared by a project and the files that it extends."""
        self.source = source
        self.file = str(source.path)
        self.problems = problems
        self.statements: list[Statement] = []
        self._tables: dict[str, dict[str, Statement]] = {name: {} for name in ("", *_TABLES)}
        self._table_lines: dict[str, int] = {}
        self._mistyped: set[tuple[str, ...]] = set()
        for found in scan(source.text):
            if isinstance(found, Mistake):
                self._take_mistake(found)
                continue
            self.statements.append(found)
            if not self._take_plain_value(found):
                for statement in (found, *found.members):
                    self._take(statement)
        if not (self.statements or self._mistyped):
            raise self.refusal(
                "",
                "",
                Message("The file has no entries. Start a project with ", Advice.NEW_PROJECT, "."),
            )
        self.format = _format(self.value("", "format"))
        self._check_format()

    def _check_format(self) -> None:
        start = f"A project starts with the line: format = {FORMAT}"
        if self.format < 1 and not self.mistyped("format"):
            self.report("", "format", start)
        if self.format != BACKUP_FORMAT or self.has_table("words"):
            return
        if not self.has_table("backup"):
            self.report("", "format", f"Only a backup has format {BACKUP_FORMAT}. {start}")
            return
        message = (
            "This backup has lost the [words] table at its end, so check that the rest is whole. "
            "Its values are read by today's profile."
        )
        self.report("", "format", message, Level.WARNING)

    def table(self, name: str) -> Mapping[str, Statement]:
        return self._tables[name]

    def has_table(self, name: str) -> bool:
        return name in self._table_lines

    def mistyped(self, *path: str) -> bool:
        """Whether this key is there, but was reported as unreadable."""
        return path in self._mistyped

    def value(self, table: str, key: str) -> object:
        statement = self._tables[table].get(key)
        return statement.value if statement else None

    def typed_value(self, statement: Statement, parameter: Parameter) -> object:
        """TOML takes 1001 and 1.000 for exact numbers, but a person may mean bits, or 1000."""
        value = statement.value
        if isinstance(value, Decimal):
            return str(value) if value.as_tuple().exponent == -3 else value
        if type(value) is not int or parameter.kind is Kind.NUMBER:
            return value
        marked = self.source.text.startswith(("0x", "0b", "0o"), statement.value_start)
        return f"0x{value:X}" if marked else str(value)

    def text(self, key: str) -> str:
        """A key of [drive]."""
        value = self.value("drive", key)
        if type(value) in (str, int, Decimal):
            # An input method for Korean or Japanese may give full-width letters.
            return str(value) if key in ("name", "link") else normalize("NFKC", str(value))
        if value is not None:
            self.report("drive", key, f'"{key}" must be text. Put it in quotes.')
        return ""

    def report(self, table: str, key: str, message: str, level: Level = Level.ERROR) -> None:
        """At the key's line, or else at its table's."""
        statement = self._tables[table].get(key)
        self._add(statement.line if statement else self._table_lines.get(table, 1), message, level)

    def refusal(self, table: str, key: str, message: str) -> Invalid:
        """For a problem after which nothing more can be judged."""
        self.report(table, key, message)
        return Invalid(self.problems)

    def _add(self, line: int, message: str, level: Level = Level.ERROR) -> None:
        problem = Problem(level, message, "", line, self.file)
        if problem not in self.problems:
            self.problems.append(problem)
        if len(self.problems) > PROBLEM_LIMIT:
            message = f"Reading stopped here, after {PROBLEM_LIMIT} problems. Fix those first."
            raise Invalid([*self.problems[:-1], Problem(Level.ERROR, message, "", line, self.file)])

    def _take_mistake(self, mistake: Mistake) -> None:
        self._mistyped.add(mistake.path)
        self._add(mistake.line, mistake.message)
        if mistake.fatal:
            raise Invalid(self.problems)

    def _take_plain_value(self, statement: Statement) -> bool:
        """The quick way for a new key in a table of values, since a backup has hundreds."""
        if len(statement.path) != 2 or statement.value is None:
            return False
        table, key = statement.path
        if table not in VALUE_TABLES or table not in self._table_lines or key in _HOMES:
            return False
        return self._tables[table].setdefault(key, statement) is statement

    def _take(self, statement: Statement) -> None:
        first, line = statement.path[0], statement.line
        is_table = statement.value is None
        if first in _TABLES:
            self._table_lines.setdefault(first, line)
            if statement.table and not (statement.is_header or statement.members):
                self._take_entry(statement)
            elif not is_table:
                self._add(line, f'"{first}" must be a table. Start it with [{first}].')
        elif statement.is_header or (is_table and not statement.header):
            self._mistyped.add((first,))
            hint = suggestion(first, _TABLES) or f" The tables are {', '.join(_TABLES)}."
            self._add(line, f"There is no table [{first}].{hint}")
        elif not (statement.header or (statement.table and self.mistyped(first))):
            self._take_entry(statement._replace(path=(".".join(statement.path),)))

    def _take_entry(self, statement: Statement) -> None:
        table, key, line = statement.table, statement.key, statement.line
        if earlier := self._tables[table].get(key):
            self._add(line, f"{key} is given twice: on line {earlier.line}, and here. Keep one.")
        elif misplaced := _misplaced(table, key):
            self._add(line, f'"{key}" does not belong here.{misplaced}')
        else:
            self._tables[table][key] = statement
        if (table, key) == ("", "format"):
            self._refuse_newer(_format(statement.value), line)

    def _refuse_newer(self, given: int, line: int) -> None:
        """Nothing else is said of such a file, as its rules are not ours."""
        if given > BACKUP_FORMAT:
            message = (
                f"This is format {given}, from a newer keypad-tui; this one reads up to "
                f"format {BACKUP_FORMAT}. Upgrade keypad-tui."
            )
            raise Invalid([Problem(Level.ERROR, message, "", line, self.file)])


def _format(value: object) -> int:
    """0 for what is no format's number."""
    match = re.fullmatch(r"([0-9]{1,30})(\.0+)?", str(value))
    return int(match[1]) if match else 0


def _misplaced(table: str, key: str) -> str:
    """Where a key belongs, or what was meant. Empty for one that may stand in this table."""
    known = _KEYS.get(table, ())
    if key in known:
        return ""
    if key in _HOMES:
        return f" Move it {_HOMES[key]}."
    if table in VALUE_TABLES:
        return ""
    if _LIKE_A_PARAMETER.fullmatch(key):
        return " Move it under [parameters]."
    return suggestion(key, known) or f" The choices are {', '.join(known)}."
