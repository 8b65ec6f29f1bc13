"""One HTML file that needs nothing else, and prints well."""

import html
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from keypad_tui.jobs.report.document import LEGEND, Document, Grid, Layout
from keypad_tui.model.safe_text import without_controls

_STYLE = Path(__file__).with_name("report.css")
# A line must not break at the hyphen of a code.
_CODE = re.compile(r"\b[A-Za-z][A-Z0-9]{1,2}-\d\d\b")


def render_html(document: Document) -> bytes:
    title = html.escape(without_controls(document.title))
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f"<title>{title}</title>",
        f"<style>\n{_STYLE.read_text(encoding='utf-8')}</style>",
        "</head>",
        "<body>",
        f'<h1>{title}</h1>\n<p class="aside">{_text(document.byline)}<br>{LEGEND}</p>',
    ]
    for section in document.sections:
        lines.append('<section class="sheet">' if section.sheet else "<section>")
        lines.append(f"<h2>{_text(section.title)}</h2>")
        if section.sheet:
            lines.append(f'<p class="aside on-paper"><b>{title}</b><br>{LEGEND}</p>')
        for block in section.blocks:
            lines += [f"<p>{_text(block)}</p>"] if isinstance(block, str) else _grid(block)
        lines.append("</section>")
    return "\n".join([*lines, "</body>", "</html>", ""]).encode()


def _text(text: str) -> str:
    return _CODE.sub(r"<span>\g<0></span>", html.escape(without_controls(text)))


def _grid(grid: Grid) -> Iterator[str]:
    yield f'<div class="{grid.layout}">'
    if grid.title:
        yield f"<h3>{_text(grid.title)}</h3>"
    if grid.remark:
        yield f'<p class="aside">{_text(grid.remark)}</p>'
    yield from map(_finding, grid.rows) if grid.layout is Layout.FINDINGS else _table(grid)
    yield "</div>"


def _finding(row: Sequence[str]) -> str:
    kind, title, cause, fix, command = map(_text, row)
    code = f"<code>{command}</code>" if command else ""
    return (
        f'<article class="{kind.lower()}"><b>{kind}: {title}</b>'
        f"<p>{cause} {fix}</p>{code}</article>"
    )


def _table(grid: Grid) -> Iterator[str]:
    columns = list(grid.columns)
    rows = [list(map(_text, row)) for row in grid.rows]
    if grid.layout is Layout.WORDS:
        # Few words have both, and on paper each needs the width.
        columns[-2:] = ["Scale or bits"]
        rows = [[*cells, scale + _bit_list(bits)] for *cells, scale, bits in rows]
    used = [index for index in range(len(columns)) if any(row[index] for row in rows)]
    kinds = [column.lower().replace(" ", "-") for column in columns]
    yield "<table>"
    if grid.layout is not Layout.PAIRS:
        yield f"<thead><tr>{''.join(f'<th>{columns[i]}</th>' for i in used)}</tr></thead>"
    for row in rows:
        yield "<tr>" + "".join(f'<td class="{kinds[i]}">{row[i]}</td>' for i in used) + "</tr>"
    yield "</table>"


def _bit_list(bits: str) -> str:
    items = re.sub(r"(?:^|; )(\d+) ", r"</li><li><b>\1</b> ", bits).removeprefix("</li>")
    return f"<ul>{items}</li></ul>" if bits else ""
