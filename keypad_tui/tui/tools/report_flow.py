"""A report on what is open, into a file."""

from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.jobs.report.content import Report, make_report
from keypad_tui.jobs.report.saving import check_destination, save_report
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.dialogs import Busy, failure, message
from keypad_tui.tui.paths import ask_new_file
from keypad_tui.tui.tools.sampling import between_samples

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


def ask_report(bench: "Bench") -> None:
    text = "End the name in .html to print it, in .md for text, or in .csv for a spreadsheet:"
    ask_new_file(bench.shell, "Report", text, "report-{time}.html", lambda to: _write(bench, to))


def _write(bench: "Bench", path: Path) -> None:
    """As `bench.work` does, but watching the LEDs must heed Esc too."""
    check_destination(path)
    shell, runner = bench.shell, bench.runner
    busy = Busy("Report", f"Reading and examining, for {path}")
    shell.show(busy)

    def job() -> Report:
        report = make_report(
            bench.desk.target,
            progress=runner.progress(busy.advance, lambda: busy.stop_asked),
            between_samples=between_samples(runner, lambda: busy.stop_asked),
        )
        save_report(report, path)
        return report

    def done(report: Report) -> None:
        busy.leave()
        lines = [f"Saved {path.absolute()}.", report.summary]
        if edits := bench.desk.staging.edits:
            lines.append(f"Not applied, and so not in it: {counted(len(edits), 'staged edit')}.")
        shell.show(message("Report saved", "\n".join(lines)))

    def failed(error: KeypadError) -> None:
        busy.leave()
        if not busy.stop_asked:
            shell.show(failure(error))

    runner.run(job, done, failed)
