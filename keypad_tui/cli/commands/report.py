from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_targets
from keypad_tui.cli.diagnosis import quick_option
from keypad_tui.cli.options import drive_job, force_option
from keypad_tui.cli.session import Session
from keypad_tui.jobs.report.content import make_report
from keypad_tui.jobs.report.saving import check_destination, save_report


@click.command("report")
@click.argument("target", shell_complete=complete_targets)
@click.option(
    "--output",
    "-o",
    required=True,
    metavar="FILE",
    type=click.Path(path_type=Path),
    help="Where to save it. The name ends in .html, .md or .csv.",
)
@click.option("--name", default="", help="The drive's name. A project's own by default.")
@quick_option
@force_option
@drive_job
def command(
    session: Session, target: str, output: Path, name: str, quick: bool, force: bool
) -> None:
    """Make a report of a drive or a project, to print or pass on.

    The report holds its identity, changed parameters and findings, the cyclic data for the PLC
    programmer, and the steps that set it up at the real keypad.

    \b
    Example:
      keypad report sim://is7 -o pump3.html --name "Pump 3"
    """
    console = session.console
    check_destination(output, replace=force)
    with session.target(target) as opened, console.progress("Reading") as progress:
        report = make_report(opened, name=name, sample=not quick, progress=progress)
    save_report(report, output, replace=force)
    console.show(f"Saved {output}. {report.summary}")
    console.document({"file": str(output), **report.as_json()})
