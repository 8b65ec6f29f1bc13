"""From a file to a Project. Problems of single entries are collected, so all can be shown."""

import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from keypad_tui.model.codes import expand
from keypad_tui.model.edits import Edit
from keypad_tui.model.errors import BadInput
from keypad_tui.model.loading import load_profile
from keypad_tui.model.names import as_code
from keypad_tui.model.parsing import parse_value
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.model.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.spelling import suggestion
from keypad_tui.project.files import TextFile, read_text
from keypad_tui.project.key_lines import key_lines
from keypad_tui.project.project import FORMAT, Project

_KEYS = {
    "": ("format", "drive", "backup", "parameters", "raw"),
    "drive": ("name", "model", "card", "link", "size", "firmware", "card_version"),
    "backup": ("taken", "complete", "note", "absent", "unreachable", "unread"),
}


def load_project(path: Path) -> Project:
    return parse_project(read_text(path))


def parse_project(source: TextFile) -> Project:
    return _Reader(source).project()


class _Reader:
    def __init__(self, source: TextFile) -> None:
        self.source = source
        self.file = str(source.path)
        self.lines = key_lines(source.text)
        self.problems: list[Problem] = []
        try:
            self.data = tomllib.loads(source.text, parse_float=Decimal)
        except (ValueError, RecursionError) as error:
            raise BadInput(f"{self.file} is not valid TOML: {error}. Mend that line.") from None

    def project(self) -> Project:
        self._check_format()
        for table, known in _KEYS.items():
            for key in self._table(table).keys() - set(known):
                hint = suggestion(key, known) or f" The choices are {', '.join(known)}."
                self._report(table, key, f'"{key}" does not belong here.{hint}')
        profile = self._profile()
        backup = self._table("backup")
        project = Project(
            self.source,
            profile,
            name=self._text("name"),
            link=self._text("link"),
            size=self._text("size"),
            edits=[*self._edits(profile, "parameters"), *self._edits(profile, "raw")],
            is_backup="backup" in self.data,
            complete=backup.get("complete") is not False,
            absent=self._absent(profile, backup.get("absent", [])),
            problems=self.problems,
        )
        self._read_versions(project)
        if not project.complete:
            message = "This backup is incomplete. What it lacks is left alone when it is applied."
            self._report("backup", "complete", message, Level.WARNING)
        return project

    def _report(self, table: str, key: str, message: str, level: Level = Level.ERROR) -> None:
        problem = Problem(level, message, "", self.lines.get((table, key)), self.file)
        if problem not in self.problems:
            self.problems.append(problem)

    def _check_format(self) -> None:
        given = self.data.get("format")
        if type(given) is int and given > FORMAT:
            message = f"This is format {given}, and this keypad-tui reads {FORMAT}. Upgrade it."
            self._report("", "format", message)
            raise Invalid(self.problems)
        if type(given) is not int or given < 1:
            self._report("", "format", f"A project starts with the line: format = {FORMAT}")

    def _table(self, name: str) -> Mapping[str, Any]:
        table = self.data.get(name, {}) if name else self.data
        if isinstance(table, dict):
            return table
        self._report("", name, f'"{name}" must be a table. Start it with [{name}].')
        return {}

    def _text(self, key: str) -> str:
        value = self._table("drive").get(key, "")
        if type(value) in (str, int, Decimal):
            return str(value)
        self._report("drive", key, f'"{key}" must be text. Put it in quotes.')
        return ""

    def _profile(self) -> Profile:
        model, key = self._text("model"), "model"
        try:
            if not model:
                raise BadInput('The drive has no model. Add model = "is7" under [drive].')
            key = "card"
            return load_profile(model, self._text("card") or UNKNOWN_CARD)
        except BadInput as error:
            self._report("drive", key if "card" in str(error) else "model", str(error))
            raise Invalid(self.problems) from None

    def _read_versions(self, project: Project) -> None:
        for key in ("firmware", "card_version"):
            code, text = project.profile.roles.get(key), self._text(key)
            if code and text:
                parameter = project.profile.parameters[code]
                try:
                    project.facts[code] = parse_value(project.blank_state(), parameter, text)
                except BadInput as error:
                    self._report("drive", key, str(error))

    def _edits(self, profile: Profile, table: str) -> Iterator[Edit]:
        for key, value in _flattened(self._table(table)):
            if not isinstance(value, str | int | Decimal):
                self._report(table, key, f"{key} needs one number, or one text in quotes.")
                continue
            for name in span_codes(profile, key) or [key]:
                yield Edit(name, value, table == "raw", self.lines.get((table, key)), self.file)

    def _absent(self, profile: Profile, spans: object) -> list[str]:
        if isinstance(spans, list) and all(isinstance(span, str) for span in spans):
            return [code for span in spans for code in span_codes(profile, span)]
        self._report("backup", "absent", '"absent" must be a list of codes in quotes.')
        return []


def span_codes(profile: Profile, key: str) -> list[str]:
    """The codes of a key such as "DRV-31..99". Empty where the key is not a code or a span."""
    first, dots, last = key.partition("..")
    code = as_code(profile, first)
    try:
        return expand(code + dots + last) if code else []
    except ValueError:
        return []


def _flattened(table: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    """TOML reads DRV.03 as the key 03 in a table DRV."""
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from ((f"{key}.{inner}", each) for inner, each in value.items())
        else:
            yield key, value
