"""Asks for a file, and writes the report into it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.report.content import Report, make_report
from keypad_tui.jobs.report.saving import FORMATS, check_destination, save_report
from keypad_tui.model.codes import counted
from keypad_tui.tui.screens.common.dialogs import run_with_progress, show_message
from keypad_tui.tui.screens.common.files import choose_new_file
from keypad_tui.tui.screens.doctor.sampling import between_samples
from keypad_tui.tui.session import DriveSession

# These are taken as typed and then refused, since report.pdf.html is not what was meant.
_OTHER_FORMATS = (".pdf", ".doc", ".docx", ".xls", ".xlsx", ".txt", ".json", ".toml")


def ask_report(session: DriveSession) -> None:
    title = "Report: .html to print, .md for text, .csv for a spreadsheet"
    suffixes = (*FORMATS, *_OTHER_FORMATS)
    choose_new_file(session.host, title, "report-{time}.html", partial(_write, session), suffixes)


def _write(session: DriveSession, path: Path) -> None:
    check_destination(path)

    def job(progress: Progress, stopped: Callable[[], bool]) -> Report:
        between = between_samples(session.poller, stopped)
        report = make_report(session.data.target, progress=progress, between_samples=between)
        save_report(report, path)
        return report

    def done(report: Report) -> None:
        lines = [f"Saved {path.absolute()}.", report.summary]
        if edits := session.data.staged.edits:
            lines.append(f"Not applied, and so not in it: {counted(len(edits), 'staged edit')}.")
        show_message(session.host, "Report saved", "\n".join(lines))

    run_with_progress(session, "Report", f"Reading and examining, for {path}", job, done)
