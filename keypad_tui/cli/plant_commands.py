"""check, diff and backup, where they are given a folder."""

from functools import partial
from pathlib import Path

from keypad_tui.cli.commands.diff import difference_rows
from keypad_tui.cli.console import Console, aligned
from keypad_tui.cli.plant import Entry, collect, run_on_folder, summarise
from keypad_tui.cli.session import Session
from keypad_tui.jobs.backup import Backup
from keypad_tui.jobs.compare import DEFAULTS, Comparison
from keypad_tui.jobs.plant import each_drive, load_plant
from keypad_tui.jobs.plant.check import check_plant
from keypad_tui.jobs.plant.reading import (
    back_up_member,
    compare_with_drive,
    compare_with_namesake,
    prepare_destination,
)
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput, Exit
from keypad_tui.model.problems import Level, Problem, errors_in


def check_folder(console: Console, folder: Path) -> Exit:
    plant = load_plant(folder)
    found = check_plant(plant)
    # A mistake in a shared base is one mistake, however many projects extend it.
    problems = list(dict.fromkeys(problem for each in found.values() for problem in each))
    console.problems(problems, as_result=True)
    entries = {member: _checked(each) for member, each in found.items()}
    return summarise(console, plant, entries, problems=[each.as_json() for each in problems])


def _checked(problems: list[Problem]) -> Entry:
    errors = len(errors_in(problems))
    warnings = sum(problem.level is Level.WARNING for problem in problems)
    return Entry(
        Exit.BAD_INPUT if errors else Exit.OK,
        f"{errors} error(s), {warnings} warning(s)" if errors or warnings else "valid",
        {"ok": not errors, "problems": [problem.as_json() for problem in problems]},
    )


def diff_folder(session: Session, folder: Path, other: str | None) -> Exit:
    if other is None:
        return run_on_folder(session, folder, compare_with_drive, _compared)
    namesakes = None if other == DEFAULTS else Path(other)
    if namesakes and not namesakes.is_dir():
        raise BadInput(
            f"{folder} is a folder, and {other} is not. Give the folder alone to compare it with "
            "its drives, or with another folder, or with defaults."
        )
    plant = load_plant(folder)
    visits = each_drive(plant.members, partial(compare_with_namesake, folder=namesakes))
    return summarise(session.console, plant, collect(session.console, visits, _compared))


def _compared(comparison: Comparison) -> Entry:
    rows = difference_rows(comparison)
    lines = aligned([("Code", "Name", comparison.a, comparison.b), *rows] if rows else [])
    lines += comparison.notes
    if comparison.unreachable:
        lines.append(f"Out of reach, and not compared: {listing(comparison.unreachable)}.")
    return Entry(
        Exit.DIFFERENT if rows else Exit.OK,
        f"{len(rows)} difference(s)" if rows else f"same in {comparison.compared} codes",
        comparison.as_json(),
        lines,
    )


def back_up_folder(session: Session, folder: Path, destination: Path, *, replace: bool) -> Exit:
    prepare_destination(folder, destination)
    work = partial(back_up_member, destination=destination, replace=replace)
    return run_on_folder(session, folder, work, lambda made: _saved(*made))


def _saved(backup: Backup, warnings: list[str]) -> Entry:
    verdict = "saved" if backup.complete else "incomplete:"
    return Entry(
        backup.exit_code,
        f"{verdict} {len(backup.words)} words",
        backup.as_json(),
        [*filter(None, [backup.note]), *warnings],
    )
