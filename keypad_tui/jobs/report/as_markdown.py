"""Markdown with pipe tables."""

import re
from collections.abc import Iterable, Iterator

from keypad_tui.jobs.report.document import LEGEND, Document, Grid, Layout
from keypad_tui.model.safe_text import without_controls

# Markup, and what would turn plain text into a link or an emoji.
_ACTIVE = re.compile(r"[\\`*_\[\]<>|~&#$@{}]|:(?=[/a-z+])|(?<=www)\.", re.IGNORECASE)


def render_markdown(document: Document) -> bytes:
    blocks = [f"# {_text(document.title)}", _text(f"{document.byline} {LEGEND}")]
    for section in document.sections:
        blocks.append(f"## {_text(section.title)}")
        for block in section.blocks:
            blocks += [_text(block)] if isinstance(block, str) else _grid(block)
    return ("\n\n".join(blocks) + "\n").encode()


def _text(text: str) -> str:
    return _ACTIVE.sub(r"\\\g<0>", without_controls(text))


def _grid(grid: Grid) -> Iterator[str]:
    if grid.title:
        yield f"### {_text(grid.title)}"
    if grid.remark:
        yield _text(grid.remark)
    if grid.layout is not Layout.FINDINGS:
        yield "\n".join(map(_row, [grid.columns, ["---"] * len(grid.columns), *grid.rows]))
        return
    for kind, title, cause, fix, command in grid.rows:
        yield f"**{kind}:** {_text(f'{title}. {cause} {fix}')}"
        if command:
            yield f"    {without_controls(command)}"


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(_text, cells))} |"
