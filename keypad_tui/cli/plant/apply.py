"""apply on a folder: one plan for all drives, and one question."""

from pathlib import Path

from keypad_tui.cli.console import Console
from keypad_tui.cli.plant.summary import collect, show_report, summarise
from keypad_tui.cli.review import keypad_wait, show_plan, show_prompt
from keypad_tui.cli.session import Session
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.apply.result import Row
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.jobs.plant import DriveResult, PlantDrive, ask_consent, load_plant
from keypad_tui.jobs.plant.apply import PlantApply
from keypad_tui.jobs.plant.reports import DriveReport, applied, heading, planned, report_of
from keypad_tui.model.errors import BadInput, Exit
from keypad_tui.model.problems import errors_in


def apply_folder(session: Session, folder: Path, options: PlanOptions, wait: float | None) -> Exit:
    console, plant = session.console, load_plant(folder)
    begun: set[PlantDrive] = set()

    def on_row(drive: PlantDrive, row: Row) -> None:
        begun.add(drive)
        if row.prompt:
            show_prompt(console, f"{heading(drive)}: {row.prompt}")

    with PlantApply(plant, ask_consent(plant.drives, session.options), options) as job:
        with stop_request() as stop:
            drive_results = {
                drive_result.drive: drive_result for drive_result in job.plan(stop.is_set)
            }
        reports = {drive: _review(console, drive_results[drive]) for drive in plant.drives}
        if job.pending and session.options.read_only:
            raise BadInput("Nothing was written, because of --read-only. Leave it out to write.")
        if job.pending and not stop.is_set() and console.confirm(job.question):
            with stop_request() as stop, console.writing():
                results = job.apply(stop.is_set, on_row, keypad_wait(console, wait))
                reports |= collect(console, results, applied)
            for drive in begun:
                # A fault in this tool leaves no result to say what was written.
                report = reports[drive]
                reports[drive] = report._replace(document={"changed": True, **report.document})
        elif job.pending:
            console.say("Nothing was written. To apply the plan, answer yes or give --yes.")
    return summarise(console, plant, reports)


def _review(console: Console, drive_result: DriveResult[Plan]) -> DriveReport:
    """Show one drive's part of the plan, and return how it stands if nothing is written."""
    drive, plan = drive_result.drive, drive_result.value
    if plan and not errors_in(plan.problems) and (plan.problems or not plan.empty):
        console.show(heading(drive))
        show_plan(console, plan)
        console.show()
    report = report_of(drive_result, planned)
    show_report(console, drive, report)
    return report
