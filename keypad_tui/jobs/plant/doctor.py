"""The doctor's visit to one drive of a plant."""

from keypad_tui.jobs.doctor.examine import examine
from keypad_tui.jobs.doctor.finding import Diagnosis, Finding
from keypad_tui.jobs.doctor.silence import diagnose_silence
from keypad_tui.jobs.plant import Member, Stopped, connection_warnings
from keypad_tui.jobs.plant.visiting import stop_on_request, warning_on_failure
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.model.errors import LinkError


def examine_member(
    member: Member, options: OpenOptions, *, sample: bool = True, stopped: Stopped = lambda: False
) -> Diagnosis:
    """The drive at the file's link, or the file itself where it names none."""
    if member.project and not member.project.link:
        diagnosis = examine(ProjectTarget(member.path))
        cause, fix = "It names no link.", "Add link = to its [drive] table."
        diagnosis.entries.append(
            Finding("no-link", "Only the file was checked", cause, fix, note=True)
        )
        return diagnosis
    halt = stop_on_request(stopped)
    try:
        with member.connect(options) as connection, warning_on_failure(connection):
            diagnosis = examine(
                connection, sample=sample, progress=halt, between_samples=lambda: halt(0, 0)
            )
            diagnosis.warnings = connection_warnings(connection)
            return diagnosis
    except LinkError as error:
        assert member.address
        return diagnose_silence(member.address, error)
