"""Conditions in profiles: tests on raw words, such as "DRV-09 = 3,4,5" or "IN-65..75 = 26".

A span holds when any of its codes does. One line may join tests with "or", and a list of lines
holds when all do. A condition on a word that is not known is neither true nor false: None.
"""

import operator
import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from keypad_tui.model.codes import expand

WordOf = Callable[[str], int | None]

_COMPARISONS: dict[str, Callable[[int, int], object]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "&": operator.and_,
}
_TEST = re.compile(r"(\S+) (=|!=|<=?|>=?|&) (\w+(?:, ?\w+)*)")


class Test(NamedTuple):
    span: str
    codes: tuple[str, ...]
    comparison: str
    words: tuple[int, ...]

    def passes(self, word: int) -> bool:
        if self.comparison == "=":
            return word in self.words
        if self.comparison == "!=":
            return word not in self.words
        return any(_COMPARISONS[self.comparison](word, other) for other in self.words)


class Condition(NamedTuple):
    lines: tuple[tuple[Test, ...], ...] = ()

    @property
    def codes(self) -> list[str]:
        return [code for line in self.lines for test in line for code in test.codes]

    def holds(self, word_of: WordOf) -> bool | None:
        result: bool | None = True
        for line in self.lines:
            passes = _any_passes(line, word_of)
            if passes is False:
                return False
            result = result and passes
        return result


ALWAYS = Condition()


def parse_condition(lines: str | Iterable[str]) -> Condition:
    """Raises ValueError on a line that is not a condition."""
    return Condition(tuple(map(_parse_line, [lines] if isinstance(lines, str) else lines)))


@cache
def _parse_line(line: str) -> tuple[Test, ...]:
    tests = []
    for text in line.split(" or "):
        match = _TEST.fullmatch(text)
        if not match:
            raise ValueError(f'"{text}" is not a test such as "DRV-09 = 3,4"')
        span, comparison, words = match.groups()
        numbers = tuple(int(word, 0) for word in words.split(","))
        tests.append(Test(span, tuple(expand(span)), comparison, numbers))
    return tuple(tests)


def _any_passes(line: tuple[Test, ...], word_of: WordOf) -> bool | None:
    result: bool | None = False
    for test in line:
        words = [word for code in test.codes if (word := word_of(code)) is not None]
        if any(map(test.passes, words)):
            return True
        # A drive lacks the inputs of a card that is not fitted, so a span needs only some words.
        if not words:
            result = None
    return result
