"""One HTML file that needs nothing else, and prints well."""

import html
from collections.abc import Iterator, Sequence
from pathlib import Path

from keypad_tui.jobs.report.document import LEGEND, Document, Grid, Layout, one_line

_STYLE = Path(__file__).with_name("report.css")


def render_html(document: Document) -> bytes:
    title = _text(document.title)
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
    return html.escape(one_line(text))


def _grid(grid: Grid) -> Iterator[str]:
    yield f'<div class="{grid.layout}">'
    if grid.title:
        yield f"<h3>{_text(grid.title)}</h3>"
    if grid.remark:
        yield f'<p class="aside">{_text(grid.remark)}</p>'
    yield from map(_finding, grid.rows) if grid.layout is Layout.FINDINGS else _table(grid)
    yield "</div>"


def _finding(row: Sequence[str]) -> str:
    kind, title, cause, remedy, command = map(_text, row)
    mend = f"<code>{command}</code>" if command else ""
    return (
        f'<article class="{kind.lower()}"><b>{kind}: {title}</b>'
        f"<p>{cause} {remedy}</p>{mend}</article>"
    )


def _table(grid: Grid) -> Iterator[str]:
    used = [any(row[index] for row in grid.rows) for index in range(len(grid.columns))]
    yield "<table>"
    if grid.layout is not Layout.PAIRS:
        heads = (f"<th>{name}</th>" for name, use in zip(grid.columns, used, strict=True) if use)
        yield f"<thead><tr>{''.join(heads)}</tr></thead>"
    for row in grid.rows:
        cells = zip(grid.columns, row, used, strict=True)
        yield f"<tr>{''.join(_cell(column, text) for column, text, use in cells if use)}</tr>"
    yield "</table>"


def _cell(column: str, text: str) -> str:
    content = _text(text)
    if column == "Bits" and text:
        bits = (map(_text, bit.split(" ", 1)) for bit in text.split("; "))
        content = f"<ul>{''.join('<li><b>{}</b> {}</li>'.format(*bit) for bit in bits)}</ul>"
    return f'<td class="{column.lower().replace(" ", "-")}">{content}</td>'
