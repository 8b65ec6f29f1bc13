"""One CSV for all sections, which a spreadsheet opens without running or changing any of it."""

import csv
import io
import re

from keypad_tui.jobs.report.document import LEGEND, Document
from keypad_tui.model.formula_guard import guarded_text
from keypad_tui.model.safe_text import without_controls

# These would lose their leading zeros, or turn into a date, a time or a power of ten.
_MISREAD = re.compile(r"0\d+|\d+([-/:]\d+)+|\d+e[+-]?\d+|\d{12,}", re.IGNORECASE)


def render_csv(document: Document) -> bytes:
    rows = [["Report", text] for text in (document.title, document.byline, f"Marks: {LEGEND}")]
    for section in document.sections:
        rows.append([])
        for block in section.blocks:
            if isinstance(block, str):
                rows.append([section.title, block])
                continue
            rows += [[section.title, text] for text in (block.title, block.remark) if text]
            rows += [[section.title, *row] for row in (block.columns, *block.rows)]
    width = max(map(len, rows))
    text = io.StringIO()
    csv.writer(text).writerows([*map(_cell, row), *[""] * (width - len(row))] for row in rows)
    # Without the byte order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig")


def _cell(text: str) -> str:
    text = without_controls(text)
    return f"'{text}" if _MISREAD.fullmatch(text) else guarded_text(text)
