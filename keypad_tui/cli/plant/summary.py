"""A command on a folder: each drive's result as it comes, a summary table, and one exit code."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from keypad_tui.cli.console import Console, aligned
from keypad_tui.cli.session import Session
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.plant import (
    DriveResult,
    Plant,
    PlantDrive,
    Stopped,
    ask_consent,
    combined_exit,
    each_drive,
    load_plant,
)
from keypad_tui.jobs.plant.reports import DriveReport, heading, report_of, tally
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.model.errors import Exit

T = TypeVar("T")


def run_on_folder(
    session: Session,
    folder: Path,
    work: Callable[[PlantDrive, OpenOptions, Stopped], T],
    describe: Callable[[T], DriveReport],
) -> Exit:
    """`work` runs in other threads, and must not print. `drive.connect(options)` opens a drive."""
    plant = load_plant(folder)
    options = ask_consent(plant.drives, session.options)
    with stop_request() as stop:
        drive_results = each_drive(
            plant.drives, lambda m: work(m, options, stop.is_set), stop.is_set
        )
        reports = collect(session.console, drive_results, describe)
    return summarise(session.console, plant, reports)


def collect(
    console: Console, drive_results: Iterable[DriveResult[T]], describe: Callable[[T], DriveReport]
) -> dict[PlantDrive, DriveReport]:
    reports = {}
    for drive_result in drive_results:
        report = reports[drive_result.drive] = report_of(drive_result, describe)
        show_report(console, drive_result.drive, report)
    return reports


def show_report(console: Console, drive: PlantDrive, report: DriveReport) -> None:
    if lines := [*aligned(report.table), *report.lines]:
        console.show(heading(drive), "red" if report.exit_code > Exit.DIFFERENT else None)
        for line in lines:
            console.show(f"  {line}")
        console.show()


def summarise(
    console: Console, plant: Plant, reports: Mapping[PlantDrive, DriveReport], **more: object
) -> Exit:
    """End the run. `more` goes into the JSON document."""
    ordered = [(drive, reports[drive]) for drive in plant.drives]
    changed = any(report.document.get("changed") for report in reports.values())
    console.changed = changed
    code = combined_exit((report.exit_code for report in reports.values()), changed=changed)
    rows = [
        (drive.path.name, drive.name, report.summary, drive.link or "-")
        for drive, report in ordered
    ]
    for line in aligned([("File", "Drive", "Result", "Link"), *rows]):
        console.show(line)
    console.show(tally(reports.values()), "red" if code else "green")
    documents = [
        {
            "file": str(drive.path),
            "name": drive.name,
            "link": drive.link or None,
            "ok": not report.exit_code,
            "exit_code": report.exit_code,
            "summary": report.summary,
            "error": report.document.get("error"),
            "result": report.document,
        }
        for drive, report in ordered
    ]
    head = {"folder": str(plant.folder), "ok": not code, "changed": changed, "exit_code": code}
    console.document({**head, **more, "drives": documents})
    return code
