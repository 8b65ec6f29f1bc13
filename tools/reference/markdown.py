"""The few pieces of Markdown that the pages need."""

import textwrap
from collections.abc import Iterable, Sequence


def page(parts: Iterable[str]) -> str:
    return "\n\n".join(part for part in parts if part) + "\n"


def paragraph(text: str) -> str:
    return textwrap.fill(
        " ".join(text.split()), 100, break_long_words=False, break_on_hyphens=False
    )


def fenced(text: str) -> str:
    return f"```text\n{text}\n```"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Empty where there are no rows."""
    body = [_row(row) for row in rows]
    return "\n".join([_row(headings), "|---" * len(headings) + "|", *body]) if body else ""


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
