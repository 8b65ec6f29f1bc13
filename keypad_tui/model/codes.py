"""Keypad codes such as DRV-03, and spans of them such as COM-31..38."""

from collections.abc import Iterable
from functools import lru_cache


def make_code(group: str, number: int) -> str:
    return f"{group}-{number:02d}"


def split_code(code: str) -> tuple[str, int]:
    group, _, number = code.rpartition("-")
    return group, int(number)


def register_code(address: int) -> str:
    """The name of a word outside the keypad groups, as the manuals print addresses."""
    return f"0h{address:04X}"


def expand(span: str) -> list[str]:
    """The codes of a span. Raises ValueError where it is not one."""
    first, dots, last = span.partition("..")
    if not dots:
        return [span]
    group, start = split_code(first)
    if not start <= int(last) <= 99:
        raise ValueError(span)
    return [make_code(group, number) for number in range(start, int(last) + 1)]


def compact(codes: Iterable[str]) -> list[str]:
    """Join neighbouring codes into spans, in the order given."""
    runs: list[list[str]] = []
    for code in codes:
        if runs and _follows(runs[-1][-1], code):
            runs[-1].append(code)
        else:
            runs.append([code])
    return [run[0] if len(run) == 1 else f"{run[0]}..{run[-1][-2:]}" for run in runs]


def listing(codes: Iterable[str], most: int = 12) -> str:
    """Codes for a sentence, cut short where there are many."""
    spans = compact(codes)
    rest = sum(len(expand(span)) for span in spans[most:])
    return ", ".join(spans[:most]) + (f" and {rest} more" if rest else "")


def counted(count: int, noun: str, *, zero: str = "0") -> str:
    return f"{count or zero} {noun}{'' if count == 1 else 's'}"


@lru_cache(maxsize=4096)
def _follows(previous: str, code: str) -> bool:
    if "-" not in previous:
        return False
    group, number = split_code(previous)
    return code == make_code(group, number + 1)
