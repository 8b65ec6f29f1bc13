"""check, diff and backup, where they are given a folder."""

import os
from functools import partial
from pathlib import Path

from keypad_tui.cli.console import Console
from keypad_tui.cli.plant.summary import collect, run_on_folder, summarise
from keypad_tui.cli.session import Session
from keypad_tui.jobs.compare import DEFAULTS
from keypad_tui.jobs.plant import each_drive, load_plant
from keypad_tui.jobs.plant.check import check_plant
from keypad_tui.jobs.plant.reading import (
    back_up_drive,
    compare_with_drive,
    compare_with_same_name,
    prepare_destination,
)
from keypad_tui.jobs.plant.reports import checked, compared, saved
from keypad_tui.model.errors import BadInput, Exit


def check_folder(console: Console, folder: Path) -> Exit:
    plant = load_plant(folder)
    found = check_plant(plant)
    # A mistake in a shared base is one mistake, however many projects extend it.
    problems = list(dict.fromkeys(problem for each in found.values() for problem in each))
    console.problems(problems, as_result=True)
    reports = {drive: checked(each) for drive, each in found.items()}
    return summarise(console, plant, reports, problems=[each.as_json() for each in problems])


def diff_folder(session: Session, folder: Path, other: str | None) -> Exit:
    if other is None:
        return run_on_folder(session, folder, compare_with_drive, compared)
    other_folder = None if other == DEFAULTS else Path(other)
    if other_folder and not os.path.isdir(other_folder):  # noqa: PTH112  # Path raises on a long name
        raise BadInput(
            f"{folder} is a folder, and {other} is not. Give the folder alone to compare it with "
            "its drives, or with another folder, or with defaults."
        )
    plant = load_plant(folder)
    drive_results = each_drive(plant.drives, partial(compare_with_same_name, folder=other_folder))
    return summarise(session.console, plant, collect(session.console, drive_results, compared))


def back_up_folder(session: Session, folder: Path, destination: Path, *, replace: bool) -> Exit:
    prepare_destination(folder, destination)
    work = partial(back_up_drive, destination=destination, replace=replace)
    return run_on_folder(session, folder, work, saved)
