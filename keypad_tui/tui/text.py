"""Styled lines. Text is never parsed as markup, so a user's text stays text."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.safe_text import printable
from keypad_tui.tui.advice import for_screen

# The terminal's own colours: they suit any background, and cost few bytes over SSH.
PLAIN = ""
STRONG = "bold"
FAINT = "dim"
ACCENT = "cyan"
SELECTED = "reverse"
STAGED = "yellow"
GOOD = "green"
BAD = "bold red"
HEAD = f"underline {ACCENT}"
LEVELS = {Level.ERROR: BAD, Level.WARNING: STAGED, Level.NOTE: ACCENT}


class Span(NamedTuple):
    text: str
    style: str = PLAIN


Line = list[Span]


def width_of(line: Iterable[Span]) -> int:
    return sum(cell_len(span.text) for span in line)


def fit(text: str, width: int) -> str:
    """Exactly `width` cells, with an ellipsis where something is cut."""
    text = printable(text).replace("\n", " ")
    if cell_len(text) > width > 0:
        return set_cell_size(text, width - 1) + "…"
    return set_cell_size(text, max(width, 0))


def tail(text: str, width: int) -> str:
    """At most `width` cells, cut at the front: the end of a path says most."""
    text = printable(text)
    if cell_len(text) <= width:
        return text
    while text and cell_len(text) >= width:
        text = text[1:]
    return f"…{text}"


def wrap(
    text: str, width: int, style: str = PLAIN, *, first: str = "", rest: str = ""
) -> list[Line]:
    pieces = [
        piece
        for paragraph in printable(for_screen(text)).split("\n")
        for piece in textwrap.wrap(
            paragraph,
            max(width, 10),
            initial_indent=first,
            subsequent_indent=rest,
            break_on_hyphens=False,
        )
        or [""]
    ]
    return [[Span(piece, style)] for piece in pieces]


def paragraphs(
    texts: Iterable[str], width: int, style: str = PLAIN, indent: str = ""
) -> list[Line]:
    return [
        line
        for text in filter(None, texts)
        for line in wrap(text, width, style, first=indent, rest=indent)
    ]


def spaced(*parts: list[Line]) -> list[Line]:
    """With a blank line between those that are not empty."""
    return [line for part in parts if part for line in (*part, [])][:-1]


def problem_lines(problems: Iterable[Problem], width: int) -> list[Line]:
    return [
        line
        for problem in problems
        for line in wrap(
            f"{problem.level.capitalize()}: {problem}", width, LEVELS[problem.level], rest="  "
        )
    ]


def rule(title: str, width: int, style: str = STRONG) -> Line:
    title = fit(title, min(cell_len(title), width - 4))
    return [
        Span("─ ", FAINT),
        Span(title, style),
        Span(" " + "─" * (width - cell_len(title) - 3), FAINT),
    ]


def section(title: str) -> list[Line]:
    """In text that scrolls. A rule would cost some 200 bytes more at each step."""
    return [[], [Span(title, f"{STRONG} underline")]]


def column_widths(rows: Sequence[Sequence[str]], width: int, narrowest: int) -> list[int]:
    """For columns two cells apart. Where they do not fit, the widest gives way."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    while widths and sum(widths) + 2 * (len(widths) - 1) > width and max(widths) > narrowest:
        widths[widths.index(max(widths))] -= 1
    return widths


def columns(rows: Sequence[Sequence[str]], width: int) -> list[str]:
    """Aligned columns, cut where they do not fit."""
    widths = column_widths(rows, width, 4)
    return ["  ".join(map(fit, row, widths)) for row in rows]


def labelled(rows: Iterable[tuple[str, str]], width: int) -> list[Line]:
    """Labels in a column, each with its text wrapped beside it."""
    rows = list(rows)
    indent = min(max((cell_len(label) for label, _ in rows), default=0) + 2, width // 2)
    return [
        [Span(fit(label * (index == 0), indent), ACCENT), *line]
        for label, text in rows
        for index, line in enumerate(wrap(text, width - indent))
    ]


def key_hints(hints: Iterable[tuple[str, str]], width: int) -> Line:
    """As many hints as fit, from the first."""
    line: Line = []
    for key, label in hints:
        hint = [Span(f" {key}", f"bold {ACCENT}"), Span(f" {label} ")]
        if width_of(line + hint) <= width:
            line += hint
    return line


def progress_bar(done: int, total: int, width: int) -> Line:
    filled = width * done // max(total, 1)
    return [
        Span("█" * filled, ACCENT),
        Span("░" * (width - filled), FAINT),
        Span(f" {done} of {total}"),
    ]
