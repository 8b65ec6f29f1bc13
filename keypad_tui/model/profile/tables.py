"""Strict reading of profile data: a wrong type or an unknown key names its file and table."""

import codecs
from collections.abc import Iterator, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeVar

from keypad_tui.model.errors import BadInput
from keypad_tui.model.file_errors import explain, held_by_another_program
from keypad_tui.model.limits import parse_toml, read_bytes
from keypad_tui.model.profile.conditions import Condition, parse_condition
from keypad_tui.model.profile.parse_cache import keep, recall

T = TypeVar("T")
E = TypeVar("E", bound=StrEnum)


class Table:
    """A TOML table whose keys are taken one by one; `finish` refuses any that are left."""

    def __init__(self, data: Mapping[str, Any], where: str) -> None:
        self.data = dict(data)
        self.where = where

    @classmethod
    def load(cls, path: Path, *, cached_as: str = "") -> "Table":
        try:
            source = read_bytes(path)
            data = recall(cached_as, source) if cached_as else None
            if data is None:
                data = parse_toml(_decoded(source))
                if cached_as:
                    keep(cached_as, source, data)
            return cls(data, str(path))
        except (OSError, ValueError) as error:
            if held_by_another_program(error, path):
                raise BadInput(f"Cannot read the profile {path}: {explain(error, path)}") from None
            cause = getattr(error, "strerror", None) or error
            raise BadInput(f"Cannot read the profile {path}: {cause}. Fix or remove it.") from None

    def error(self, text: str) -> BadInput:
        return BadInput(f"Bad profile data in {self.where}: {text}. Fix or remove that entry.")

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def need(self, key: str, kind: type[T]) -> T:
        if key not in self.data:
            raise self.error(f'"{key}" is missing')
        value = self.data.pop(key)
        if type(value) is not kind:
            raise self.error(f'"{key}" must be of type {kind.__name__}')
        return value

    def get(self, key: str, default: T) -> T:
        return self.need(key, type(default)) if key in self.data else default

    def items(self, key: str, kind: type[T]) -> list[T]:
        values: list[T] = self.get(key, [])
        if any(type(value) is not kind for value in values):
            raise self.error(f'"{key}" must be a list of {kind.__name__}')
        return values

    def mapping(self, key: str, kind: type[T]) -> dict[str, T]:
        inner = self.table(key)
        return {name: inner.need(name, kind) for name in list(inner.data)}

    def numbered(self, key: str) -> dict[int, str]:
        """A table of texts by number, such as a list of choices."""
        try:
            return {int(number, 0): text for number, text in self.mapping(key, str).items()}
        except ValueError:
            raise self.error(f'the keys of "{key}" must be numbers') from None

    def enum(self, key: str, kind: type[E], default: E | None = None) -> E:
        if default is not None and key not in self.data:
            return default
        try:
            return kind(self.need(key, str))
        except ValueError:
            raise self.error(f'"{key}" must be one of {", ".join(kind)}') from None

    def condition(self, key: str) -> Condition:
        lines = self.need(key, str) if type(self.data.get(key)) is str else self.items(key, str)
        try:
            return parse_condition(lines)
        except ValueError as error:
            raise self.error(f'"{key}": {error}') from None

    def table(self, key: str) -> "Table":
        return Table(self.get(key, {}), f"{self.where} [{key}]")

    def tables(self, key: str) -> list["Table"]:
        return [Table(data, f"{self.where} [[{key}]]") for data in self.items(key, dict)]

    def rest(self) -> Iterator[tuple[str, "Table"]]:
        """Take every remaining key, each of which must be a table."""
        for key in list(self.data):
            yield key, self.table(key)

    def finish(self) -> None:
        if self.data:
            raise self.error(f'"{next(iter(self.data))}" is not a known key')


def _decoded(source: bytes) -> str:
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in source[:2]:
        raise ValueError("it is saved as UTF-16, and must be UTF-8")
    try:
        text = source.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = source.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not UTF-8, and the file must be saved as that") from None
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
