import os
from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_targets
from keypad_tui.cli.options import drive_job, force_option
from keypad_tui.cli.session import Session
from keypad_tui.jobs.backup import back_up
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import BadInput, Exit
from keypad_tui.project.files import refuse_existing, refuse_missing_folder
from keypad_tui.project.opening import refuse_replacing_a_list


@click.command("backup")
@click.argument("drive", metavar="DRIVE|FOLDER", shell_complete=complete_targets)
@click.argument("file", metavar="FILE|DEST", type=click.Path(path_type=Path))
@click.option("--name", default="", help="The drive's name. The file's name by default.")
@force_option
@drive_job
def command(session: Session, drive: str, file: Path, name: str, force: bool) -> Exit:
    """Save a whole drive as a project.

    For a FOLDER of projects it saves each one's drive into the folder DEST.

    \b
    Example:
      keypad backup sim://is7 before.toml
    """
    console = session.console
    if os.path.isdir(drive):  # noqa: PTH112  # Path would raise on a very long DRIVE
        from keypad_tui.cli.plant.commands import back_up_folder

        if name:
            raise BadInput("In a folder, each drive keeps its project's name. Leave out --name.")
        return back_up_folder(session, Path(drive), file, replace=force)
    parse_drive(drive)
    refuse_missing_folder(file)
    refuse_replacing_a_list(file)
    if not force:
        refuse_existing(file)
    with session.drive(drive) as connection, console.progress("Reading") as progress:
        backup = back_up(connection, file, name=name, replace=force, progress=progress)
    console.show(backup.summary)
    for remark in backup.remarks:
        console.show(remark, "yellow")
    console.document(backup.as_json())
    return backup.exit_code
