"""A report on what is open, into a file."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.report.content import Report, make_report
from keypad_tui.jobs.report.saving import check_destination, save_report
from keypad_tui.model.codes import counted
from keypad_tui.tui.dialogs import message
from keypad_tui.tui.paths import ask_new_file
from keypad_tui.tui.tools.sampling import between_samples

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


def ask_report(bench: "Bench") -> None:
    text = "End the name in .html to print it, in .md for text, or in .csv for a spreadsheet:"
    ask_new_file(bench.shell, "Report", text, "report-{time}.html", lambda to: _write(bench, to))


def _write(bench: "Bench", path: Path) -> None:
    check_destination(path)

    def job(progress: Progress, stopped: Callable[[], bool]) -> Report:
        between = between_samples(bench.runner, stopped)
        report = make_report(bench.desk.target, progress=progress, between_samples=between)
        save_report(report, path)
        return report

    def done(report: Report) -> None:
        lines = [f"Saved {path.absolute()}.", report.summary]
        if edits := bench.desk.staging.edits:
            lines.append(f"Not applied, and so not in it: {counted(len(edits), 'staged edit')}.")
        bench.shell.show(message("Report saved", "\n".join(lines)))

    bench.work_until_stopped("Report", f"Reading and examining, for {path}", job, done)
