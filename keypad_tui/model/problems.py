"""What validation has to say."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.safe_text import one_line


class Level(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


class Problem(NamedTuple):
    level: Level
    message: str
    code: str = ""
    line: int | None = None
    file: str = ""

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.file, f"line {self.line}" if self.line else "")))
        # A message about a code quotes labels and units, which a user's overlay may supply.
        message = one_line(self.message) if self.code else self.message
        return f"{one_line(place)}: {message}" if place else message

    def as_json(self) -> dict[str, object]:
        return {**self._asdict(), "code": self.code or None, "file": self.file or None}


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.level is Level.ERROR]


class Invalid(BadInput):
    """Every problem of one input, at once."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(map(str, errors_in(self.problems))))
