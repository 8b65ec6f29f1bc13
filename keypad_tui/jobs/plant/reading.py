"""Comparing and backing up one drive of a plant. These are the `work` of `each_drive`."""

from os.path import realpath
from pathlib import Path

from keypad_tui.jobs.backup import Backup, back_up
from keypad_tui.jobs.compare import Comparison, compare
from keypad_tui.jobs.plant.members import Member
from keypad_tui.jobs.plant.visiting import (
    Stopped,
    connection_warnings,
    stop_on_request,
    warning_on_failure,
)
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.model.errors import BadInput
from keypad_tui.model.file_errors import refuse_windows_name
from keypad_tui.project.files import refuse_existing


def compare_with_drive(member: Member, options: OpenOptions, stopped: Stopped) -> Comparison:
    project = ProjectTarget(member.path, loaded=member.project)
    with member.connect(options) as connection, warning_on_failure(connection):
        comparison = compare(project, connection, stop_on_request(stopped))
        return comparison._replace(notes=[*comparison.notes, *connection_warnings(connection)])


def compare_with_same_name(member: Member, folder: Path | None) -> Comparison:
    """Against the file of the same name in another folder, or with None against the defaults."""
    other = ProjectTarget(folder / member.path.name) if folder else None
    return compare(ProjectTarget(member.path, loaded=member.project), other)


def prepare_destination(folder: Path, destination: Path) -> None:
    if realpath(folder) == realpath(destination):
        raise BadInput(
            f"The backups would replace the projects in {folder}. Name another folder for them."
        )
    refuse_windows_name(destination)
    try:
        destination.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(
            f"Cannot make the folder {destination}: {error.strerror}. Name another."
        ) from None


def back_up_member(
    member: Member, options: OpenOptions, stopped: Stopped, destination: Path, *, replace: bool
) -> tuple[Backup, list[str]]:
    """The backup, in a file named like the project, and warnings."""
    path = destination / member.path.name
    if not replace:
        refuse_existing(path)
    with member.connect(options) as connection, warning_on_failure(connection):
        backup = back_up(
            connection, path, name=member.name, replace=replace, progress=stop_on_request(stopped)
        )
        return backup, connection_warnings(connection)
