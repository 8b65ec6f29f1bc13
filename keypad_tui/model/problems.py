"""What validation has to say."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from keypad_tui.model.advice import edited, joined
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
        message = edited(self.message, one_line) if self.code else self.message
        return f"{one_line(place)}: " + message if place else message

    @property
    def danger(self) -> bool:
        return isinstance(self, Danger)

    @property
    def labelled(self) -> str:
        """As a line among others, with its kind in front."""
        return f"{'DANGER' if self.danger else self.level.capitalize()}: " + str(self)

    def as_json(self) -> dict[str, object]:
        place = {"code": self.code or None, "file": self.file or None}
        return {**self._asdict(), **place, "danger": self.danger}


class Danger(Problem):
    """A warning of harm to people or to the machine. Keep it short: it is shown first.

    It is a class and not a sixth field, since programs unpack a problem into five.
    """

    __slots__ = ()


def danger(message: str, code: str = "") -> Problem:
    return Danger(Level.WARNING, message, code)


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.level is Level.ERROR]


class Invalid(BadInput):
    """Every problem of one input, at once."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(joined("\n", map(str, errors_in(self.problems))))
