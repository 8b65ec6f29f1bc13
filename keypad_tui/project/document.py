"""One file's TOML: its tables, the line of each key, and what is wrong with its shape."""

import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.model.spelling import suggestion
from keypad_tui.project.files import TextFile
from keypad_tui.project.key_lines import key_lines
from keypad_tui.project.project import FORMAT

_KEYS = {
    "": ("format", "extends", "drive", "backup", "parameters", "raw"),
    "drive": ("name", "model", "card", "link", "size", "firmware", "card_version", "extends"),
    "backup": ("taken", "complete", "note", "absent", "unreachable", "unread"),
}


class Document:
    def __init__(self, source: TextFile, problems: list[Problem]) -> None:
        """`problems` is shared by a project and the files that it extends."""
        self.source = source
        self.file = str(source.path)
        self.problems = problems
        self.lines = key_lines(source.text)
        try:
            self.data = tomllib.loads(source.text, parse_float=Decimal)
        except (ValueError, RecursionError) as error:
            raise BadInput(f"{self.file} is not valid TOML: {error}. Mend that line.") from None
        self._check_format()
        for table, known in _KEYS.items():
            for key in self.table(table).keys() - set(known):
                hint = suggestion(key, known) or f" The choices are {', '.join(known)}."
                self.report(table, key, f'"{key}" does not belong here.{hint}')

    def report(self, table: str, key: str, message: str, level: Level = Level.ERROR) -> None:
        problem = Problem(level, message, "", self.lines.get((table, key)), self.file)
        if problem not in self.problems:
            self.problems.append(problem)

    def refusal(self, table: str, key: str, message: str) -> Invalid:
        """For a problem after which nothing more can be judged."""
        self.report(table, key, message)
        return Invalid(self.problems)

    def table(self, name: str) -> Mapping[str, Any]:
        table = self.data.get(name, {}) if name else self.data
        if isinstance(table, dict):
            return table
        self.report("", name, f'"{name}" must be a table. Start it with [{name}].')
        return {}

    def text(self, key: str, table: str = "drive") -> str:
        value = self.table(table).get(key, "")
        if type(value) in (str, int, Decimal):
            return str(value)
        self.report(table, key, f'"{key}" must be text. Put it in quotes.')
        return ""

    def entries(self, table: str) -> Iterator[tuple[str, object]]:
        """TOML reads DRV.03 as the key 03 in a table DRV."""
        for key, value in self.table(table).items():
            if isinstance(value, dict) and value:
                yield from ((f"{key}.{inner}", each) for inner, each in value.items())
            else:
                yield key, value

    def _check_format(self) -> None:
        given = self.data.get("format")
        if type(given) is int and given > FORMAT:
            message = f"This is format {given}, and this keypad-tui reads {FORMAT}. Upgrade it."
            raise self.refusal("", "format", message)
        if type(given) is not int or given < 1:
            self.report("", "format", f"A project starts with the line: format = {FORMAT}")
