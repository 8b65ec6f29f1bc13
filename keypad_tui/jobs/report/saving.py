"""A report into a file, in the format that the file's name asks for."""

from pathlib import Path

from keypad_tui.jobs.report.as_csv import render_csv
from keypad_tui.jobs.report.as_html import render_html
from keypad_tui.jobs.report.as_markdown import render_markdown
from keypad_tui.jobs.report.content import Report
from keypad_tui.jobs.report.document import lay_out
from keypad_tui.model.errors import BadInput
from keypad_tui.project.files import refuse_existing, write_atomically

FORMATS = {".html": render_html, ".htm": render_html, ".md": render_markdown, ".csv": render_csv}


def check_destination(path: Path, *, replace: bool = False) -> None:
    """Worth calling before the drive is read, which takes a while."""
    if path.suffix.lower() not in FORMATS:
        raise BadInput(f"{path} names no format. End the name in .html, .md or .csv.")
    if not replace:
        refuse_existing(path)


def save_report(report: Report, path: Path, *, replace: bool = False) -> None:
    check_destination(path, replace=replace)
    write_atomically(path, FORMATS[path.suffix.lower()](lay_out(report)))
