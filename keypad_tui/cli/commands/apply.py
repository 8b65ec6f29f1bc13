import os
from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job, no_save_option, wait_option
from keypad_tui.cli.review import review_and_apply
from keypad_tui.cli.session import Session
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, plan_project
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.model.errors import BadInput, Exit


@click.command("apply")
@click.argument("file", metavar="FILE|FOLDER", type=click.Path(path_type=Path))
@click.argument("drive", required=False, shell_complete=complete_drives)
@click.option("--skip-address", is_flag=True, help="Leave station, node and IP as they are.")
@no_save_option
@wait_option
@drive_job
def command(
    session: Session,
    file: Path,
    drive: str | None,
    skip_address: bool,
    no_save: bool,
    wait: float | None,
) -> Exit:
    """Make a drive match a project or a list. DRIVE defaults to the file's link.

    For a FOLDER of projects it shows one plan for all their drives, and asks once.

    \b
    Example:
      keypad apply pump3.toml sim://is7
    """
    options = PlanOptions(save=not no_save, skip_address=skip_address)
    if os.path.isdir(file):  # noqa: PTH112  # Path would raise on a very long name
        from keypad_tui.cli.plant.apply import apply_folder

        if drive:
            raise BadInput(f"{file} is a folder, whose files name their drives. Leave out {drive}.")
        return apply_folder(session, file, options, wait)
    if drive and os.path.isfile(drive) and not os.path.isfile(file):  # noqa: PTH113  # Path would raise on a very long DRIVE
        raise BadInput(f"The file comes first: keypad apply {drive} DRIVE.")
    source = ProjectTarget(file)
    project = source.project
    if source.is_list and not drive:
        raise BadInput(f"A list has no link. Name the DRIVE: keypad apply {file} DRIVE.")
    if not (link := drive or project.link):
        raise BadInput(f"{file} has no link. Name the DRIVE, or add link = to its [drive] table.")
    with session.drive(link) as connection:

        def plan() -> Plan:
            with session.console.progress("Reading") as progress:
                return plan_project(connection, project, options, progress)

        return review_and_apply(session.console, connection, plan, wait)
