"""Comparing, backing up and examining one drive of a plant: the `work` of `each_drive`."""

from os.path import realpath
from pathlib import Path

from keypad_tui.jobs.backup import Backup, back_up
from keypad_tui.jobs.compare import Comparison, compare
from keypad_tui.jobs.doctor.examine import examine
from keypad_tui.jobs.doctor.finding import Diagnosis, Finding
from keypad_tui.jobs.doctor.silence import diagnose_silence
from keypad_tui.jobs.plant.folder import PlantDrive
from keypad_tui.jobs.plant.running import (
    Stopped,
    connection_warnings,
    stop_on_request,
    warning_on_failure,
)
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.model.errors import BadInput, LinkError
from keypad_tui.model.file_errors import refuse_windows_name
from keypad_tui.project.files import refuse_existing


def compare_with_drive(drive: PlantDrive, options: OpenOptions, stopped: Stopped) -> Comparison:
    project = ProjectTarget(drive.path, loaded=drive.project)
    with drive.connect(options) as connection, warning_on_failure(connection):
        comparison = compare(project, connection, stop_on_request(stopped))
        return comparison._replace(notes=[*comparison.notes, *connection_warnings(connection)])


def compare_with_same_name(drive: PlantDrive, folder: Path | None) -> Comparison:
    """Compare with the file of the same name in `folder`, or with the defaults if it is None."""
    other = ProjectTarget(folder / drive.path.name) if folder else None
    return compare(ProjectTarget(drive.path, loaded=drive.project), other)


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


def back_up_drive(
    drive: PlantDrive, options: OpenOptions, stopped: Stopped, destination: Path, *, replace: bool
) -> tuple[Backup, list[str]]:
    """The backup, in a file named like the project, and warnings."""
    path = destination / drive.path.name
    if not replace:
        refuse_existing(path)
    with drive.connect(options) as connection, warning_on_failure(connection):
        backup = back_up(
            connection, path, name=drive.name, replace=replace, progress=stop_on_request(stopped)
        )
        return backup, connection_warnings(connection)


def examine_drive(
    drive: PlantDrive,
    options: OpenOptions,
    *,
    sample: bool = True,
    stopped: Stopped = lambda: False,
) -> Diagnosis:
    """The drive at the file's link, or the file itself where it names none."""
    if drive.project and not drive.project.link:
        diagnosis = examine(ProjectTarget(drive.path))
        cause, fix = "It names no link.", "Add link = to its [drive] table."
        diagnosis.entries.append(
            Finding("no-link", "Only the file was checked", cause, fix, note=True)
        )
        return diagnosis
    check_stop = stop_on_request(stopped)
    try:
        with drive.connect(options) as connection, warning_on_failure(connection):
            diagnosis = examine(
                connection,
                sample=sample,
                progress=check_stop,
                between_samples=lambda: check_stop(0, 0),
            )
            diagnosis.warnings = connection_warnings(connection)
            return diagnosis
    except LinkError as error:
        assert drive.address
        return diagnose_silence(drive.address, error)
