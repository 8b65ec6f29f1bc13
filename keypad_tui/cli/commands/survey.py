from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job, force_option
from keypad_tui.cli.session import Session
from keypad_tui.jobs.profiles.survey import LEFT_OUT, Survey
from keypad_tui.jobs.target.consent import require_consent
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import Exit, LinkError, Refused
from keypad_tui.model.problems import Level, Problem
from keypad_tui.project.files import refuse_existing, refuse_missing_folder


@click.command("survey")
@click.argument("drive", shell_complete=complete_drives)
@click.argument("file", type=click.Path(path_type=Path))
@force_option
@drive_job
def command(session: Session, drive: str, file: Path, force: bool) -> Exit:
    """Read a real drive into one file for the developers.

    The file shows where this tool's addresses, codes and scales are wrong. The command writes
    nothing to the drive, and sends the file nowhere. If the drive is not identified, or some
    words cannot be read, it saves what it has and exits 4.

    \b
    Example:
      keypad survey sim://is7 survey.json
    """
    console, address = session.console, parse_drive(drive)
    refuse_missing_folder(file)
    if not force:
        refuse_existing(file)
    survey = Survey(address, session.options)
    require_consent(address, session.options.consent)
    session.options = survey.options
    try:
        with session.drive(drive) as connection, console.progress("Reading") as progress:
            survey.read_drive(connection, progress)
    except (LinkError, Refused) as error:
        survey.read_unidentified(error)
    console.problems(Problem(Level.WARNING, str(error)) for error in survey.errors)
    survey.save(file)

    console.show(f"Saved {file}. No parameter was written. The file is plain text, and holds:")
    console.table((f"  {label}", text) for label, text in survey.contents.items())
    console.show(f"It leaves out {LEFT_OUT}.")
    if survey.errors:
        console.show("The survey is not complete, but it is useful. Please send it.", "yellow")
    if survey.from_keypad:
        codes = ", ".join(survey.from_keypad)
        console.show(f"Send it with these values, as the drive's own keypad shows them: {codes}.")
    console.document(
        {
            "ok": not survey.errors,
            "file": str(file),
            "identified": survey.identified,
            "holds": survey.contents,
            "left_out": LEFT_OUT,
            "from_keypad": survey.from_keypad,
        }
    )
    return Exit.INCOMPLETE if survey.errors else Exit.OK
