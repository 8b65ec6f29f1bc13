"""Running one job over all the drives of a plant."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from keypad_tui.drives.opening import takeover_warning
from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.bug_log import describe_bug, log_bug
from keypad_tui.jobs.opening import opening_warnings
from keypad_tui.jobs.plant.folder import PlantDrive
from keypad_tui.jobs.target.connection import Connection, OpenOptions
from keypad_tui.jobs.target.leaving import leaving_warning
from keypad_tui.jobs.threads import in_parallel
from keypad_tui.model.errors import Declined, Exit, KeypadError
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.safe_text import one_line

T = TypeVar("T")
Stopped = Callable[[], bool]

# Each line in work takes a thread and a descriptor, and macOS allows 256 descriptors.
MOST_LINES = 64


@dataclass
class DriveResult(Generic[T]):
    """What a job made of one drive: a value, or an error."""

    drive: PlantDrive
    value: T | None = None
    error: KeypadError | None = None


def consent_questions(drives: Iterable[PlantDrive]) -> dict[str, str]:
    """By the warning of each kind of link that needs consent: the same, with its drives named."""
    names: dict[str, list[str]] = {}
    for drive in drives:
        if drive.address and (warning := takeover_warning(drive.address)):
            names.setdefault(warning, []).append(one_line(drive.name))
    return {warning: f"For {', '.join(drives)}: {warning}" for warning, drives in names.items()}


def ask_consent(drives: Iterable[PlantDrive], options: OpenOptions) -> OpenOptions:
    """Ask once for each kind of link that needs it. The new options hold the answers."""
    questions = consent_questions(drives)
    agreed = {warning for warning, question in questions.items() if options.consent(question)}
    return replace(options, consent=agreed.__contains__)


def lines_of(drives: Iterable[PlantDrive]) -> list[list[PlantDrive]]:
    """The drives by the wire that they share. One without an address is alone."""
    lines: dict[object, list[PlantDrive]] = {}
    for drive in drives:
        lines.setdefault(drive.address.line if drive.address else drive, []).append(drive)
    return list(lines.values())


def each_drive(
    drives: Sequence[PlantDrive], work: Callable[[PlantDrive], T], stopped: Stopped = lambda: False
) -> Iterator[DriveResult[T]]:
    """One result for each drive, as it ends. Lines run in parallel, and drives on one in turn.

    `work` runs in other threads. Once `stopped`, the drives not yet begun end as Declined.
    """
    # Identifying a drive loads this profile, and every thread would otherwise build its own.
    for model in {drive.project.profile.model for drive in drives if drive.project}:
        load_profile(model)
    lines = sorted(lines_of(drives), key=len, reverse=True)
    abandoned = threading.Event()

    def run_line(line: list[PlantDrive]) -> Iterator[DriveResult[T]]:
        for drive in line:
            yield _run_one(drive, work, lambda: abandoned.is_set() or stopped())

    yield from in_parallel(lines, run_line, MOST_LINES, abandoned)


def _run_one(
    drive: PlantDrive, work: Callable[[PlantDrive], T], stopped: Stopped
) -> DriveResult[T]:
    if stopped():
        return DriveResult(drive, error=Declined("Stopped before its turn."))
    try:
        return DriveResult(drive, work(drive))
    except KeypadError as error:
        return DriveResult(drive, error=error)
    # A fault of ours on one drive must not cost the user the report on all the others.
    except Exception as bug:
        failure = KeypadError(f"The job ended on {describe_bug(bug)}. {log_bug(bug)}")
        for note in getattr(bug, "__notes__", ()):
            failure.add_note(note)
        return DriveResult(drive, error=failure)


@contextmanager
def warning_on_failure(connection: Connection) -> Iterator[None]:
    """A job that fails leaves the drive too, so its error carries the warning as a note."""
    try:
        yield
    except Exception as error:
        if warning := leaving_warning(connection):
            error.add_note(warning)
        raise


def connection_warnings(connection: Connection) -> list[str]:
    """What the user should hear about a drive that is about to be left."""
    # A plant mixes cards, so an unknown one needs no warning.
    warnings = opening_warnings(connection, doubt_card=bool(connection.options.card))
    return [*warnings, *filter(None, [leaving_warning(connection)])]


def stop_on_request(stopped: Stopped) -> Progress:
    """A progress callback that ends a long read once the user has asked to stop."""

    def check(_done: int, _total: int) -> None:
        if stopped():
            raise Declined("Stopped while it was being read.")

    return check


def combined_exit(codes: Iterable[Exit], *, changed: bool = False) -> Exit:
    """The worst code. Since 1 to 3 promise that nothing was written, a mixed apply gives 4."""
    worst = max(codes, default=Exit.OK)
    return Exit.INCOMPLETE if worst and changed else worst
