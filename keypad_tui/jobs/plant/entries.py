"""What each job on a plant has to say about one drive, and about them all."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, TypeVar, cast

from keypad_tui.jobs.apply.result import Result, unstarted
from keypad_tui.jobs.backup import Backup
from keypad_tui.jobs.compare import Comparison
from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plant.members import Member
from keypad_tui.jobs.plant.visiting import Visit
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import Declined, Exit, KeypadError, StalePlan, WrongDrive
from keypad_tui.model.problems import Invalid, Level, Problem, errors_in
from keypad_tui.model.safe_text import one_line
from keypad_tui.project.files import FileInTheWay

T = TypeVar("T")

_FAILURES = {Exit.BAD_INPUT: "bad file", Exit.NO_LINK: "no link", Exit.INCOMPLETE: "refused"}
_NAMED_FAILURES = {
    Declined: "not done",
    StalePlan: "stale plan",
    WrongDrive: "wrong drive",
    FileInTheWay: "backup exists",
}


class Entry(NamedTuple):
    exit_code: Exit
    summary: str  # a few words for the table
    document: Mapping[str, object]  # what the command gives as JSON for a single drive
    lines: Sequence[str] = ()  # the details, shown under the drive's name
    table: Sequence[Sequence[str]] = ()  # details in columns, shown before the lines


def heading(member: Member) -> str:
    return one_line(f"{member.name} ({member.path.name})")


def tally(entries: Collection[Entry]) -> str:
    good = sum(not entry.exit_code for entry in entries)
    return f"{good} of {counted(len(entries), 'drive')} in order."


def visited(visit: Visit[T], describe: Callable[[T], Entry]) -> Entry:
    return failure(visit.error) if visit.error else describe(cast(T, visit.value))


def failure(error: KeypadError) -> Entry:
    problems = error.problems if isinstance(error, Invalid) else []
    return Entry(
        error.exit_code,
        _NAMED_FAILURES.get(type(error)) or _FAILURES.get(error.exit_code, "failed"),
        {"error": str(error), "problems": [problem.as_json() for problem in problems]},
        [*str(error).splitlines(), *getattr(error, "__notes__", ())],
    )


def checked(problems: list[Problem]) -> Entry:
    errors = len(errors_in(problems))
    warnings = sum(problem.level is Level.WARNING for problem in problems)
    return Entry(
        Exit.BAD_INPUT if errors else Exit.OK,
        f"{counted(errors, 'error')}, {counted(warnings, 'warning')}"
        if errors or warnings
        else "valid",
        {"ok": not errors, "problems": [problem.as_json() for problem in problems]},
    )


def compared(comparison: Comparison) -> Entry:
    rows = comparison.rows
    return Entry(
        Exit.DIFFERENT if rows else Exit.OK,
        counted(len(rows), "difference")
        if rows
        else f"same in {counted(comparison.compared, 'code')}",
        comparison.as_json(),
        comparison.remarks,
        [("Code", "Name", comparison.a, comparison.b), *rows] if rows else [],
    )


def diagnosed(diagnosis: Diagnosis) -> Entry:
    return Entry(diagnosis.exit_code, diagnosis.summary.lower(), diagnosis.as_json())


def saved(made: tuple[Backup, list[str]]) -> Entry:
    backup, warnings = made
    verdict = "saved" if backup.complete else "incomplete:"
    return Entry(
        backup.exit_code,
        f"{verdict} {len(backup.words)} words",
        backup.as_json(),
        [*filter(None, [backup.note]), *warnings],
    )


def planned(plan: Plan) -> Entry:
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
    return Entry(Exit.DIFFERENT, f"{len(plan.changes)} to write", waiting)


def applied(result: Result) -> Entry:
    done = sum(row.outcome is Outcome.DONE for row in result.writes)
    summary = f"{done} written and read back" if result.rows else "nothing to change"
    return Entry(
        result.exit_code,
        summary if result.ok else f"incomplete: {done} of {len(result.writes)} written",
        result.as_json(),
        [*(one_line(row.text) for row in result.rows), *result.remarks],
    )
