"""What each job on a plant has to say about one drive, and about them all."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, TypeVar, cast

from keypad_tui.jobs.apply.result import Result, unstarted
from keypad_tui.jobs.backup import Backup
from keypad_tui.jobs.compare import Comparison
from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.jobs.plant.folder import PlantDrive
from keypad_tui.jobs.plant.running import DriveResult
from keypad_tui.model.advice import edited, lines_in
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import (
    Declined,
    Exit,
    KeypadError,
    StalePlan,
    UnsupportedModel,
    WrongDrive,
)
from keypad_tui.model.problems import Invalid, Level, Problem, errors_in
from keypad_tui.model.safe_text import one_line
from keypad_tui.project.files import FileInTheWay

T = TypeVar("T")

_FAILURES = {Exit.BAD_INPUT: "bad file", Exit.NO_LINK: "no link", Exit.INCOMPLETE: "refused"}
_NAMED_FAILURES = {
    Declined: "not done",
    StalePlan: "stale plan",
    WrongDrive: "wrong drive",
    UnsupportedModel: "wrong drive",
    FileInTheWay: "backup exists",
}


class DriveReport(NamedTuple):
    exit_code: Exit
    summary: str  # a few words for the table
    document: Mapping[str, object]  # what the command gives as JSON for a single drive
    lines: Sequence[str] = ()  # the details, shown under the drive's name
    table: Sequence[Sequence[str]] = ()  # details in columns, shown before the lines


def heading(drive: PlantDrive) -> str:
    return one_line(f"{drive.name} ({drive.path.name})")


def tally(reports: Collection[DriveReport]) -> str:
    good = sum(not report.exit_code for report in reports)
    return f"{good} of {counted(len(reports), 'drive')} in order."


def report_of(drive_result: DriveResult[T], describe: Callable[[T], DriveReport]) -> DriveReport:
    return (
        failure(drive_result.error) if drive_result.error else describe(cast(T, drive_result.value))
    )


def failure(error: KeypadError) -> DriveReport:
    problems = error.problems if isinstance(error, Invalid) else []
    return DriveReport(
        error.exit_code,
        _NAMED_FAILURES.get(type(error)) or _FAILURES.get(error.exit_code, "failed"),
        {"error": str(error), "problems": [problem.as_json() for problem in problems]},
        [*lines_in(str(error)), *getattr(error, "__notes__", ())],
    )


def checked(problems: list[Problem]) -> DriveReport:
    errors = len(errors_in(problems))
    warnings = sum(problem.level is Level.WARNING for problem in problems)
    return DriveReport(
        Exit.BAD_INPUT if errors else Exit.OK,
        f"{counted(errors, 'error')}, {counted(warnings, 'warning')}"
        if errors or warnings
        else "valid",
        {"ok": not errors, "problems": [problem.as_json() for problem in problems]},
    )


def compared(comparison: Comparison) -> DriveReport:
    rows = comparison.rows
    return DriveReport(
        Exit.DIFFERENT if rows else Exit.OK,
        counted(len(rows), "difference")
        if rows
        else f"same in {counted(comparison.parameters, 'parameter')}",
        comparison.as_json(),
        [f"({EVIDENCE_KEY})", *comparison.remarks] if comparison.has_marks else comparison.remarks,
        [("Code", "Name", comparison.a, comparison.b), *rows] if rows else [],
    )


def diagnosed(diagnosis: Diagnosis) -> DriveReport:
    return DriveReport(diagnosis.exit_code, diagnosis.summary.lower(), diagnosis.as_json())


def saved(made: tuple[Backup, list[str]]) -> DriveReport:
    backup, warnings = made
    verdict = "saved" if backup.complete else "incomplete:"
    return DriveReport(
        backup.exit_code,
        f"{verdict} {counted(backup.parameters, 'parameter')}",
        backup.as_json(),
        [*filter(None, [backup.note]), *warnings],
    )


def planned(plan: Plan) -> DriveReport:
    """How a drive stands if nothing is written."""
    try:
        plan.raise_if_blocked()
    except Invalid as reason:
        # Such a plan is not shown, but its warnings hold, such as that about leaving the drive.
        for problem in plan.problems:
            if problem.level is Level.WARNING:
                reason.add_note(problem.labelled)
        return failure(reason)
    except KeypadError as reason:
        return failure(reason)
    if plan.empty:
        return applied(unstarted(plan))
    waiting = {**plan.as_json(), "ok": False, "changed": False}
    return DriveReport(Exit.DIFFERENT, f"{len(plan.changes)} to write", waiting)


def applied(result: Result) -> DriveReport:
    done = sum(row.outcome is Outcome.DONE for row in result.writes)
    summary = f"{done} written and read back" if result.rows else "nothing to change"
    return DriveReport(
        result.exit_code,
        summary if result.ok else f"incomplete: {done} of {len(result.writes)} written",
        result.as_json(),
        [*(edited(row.text, one_line) for row in result.rows), *result.remarks],
    )
