"""apply on a folder: one plan for all drives, and one question."""

from pathlib import Path

from keypad_tui.cli.console import Console
from keypad_tui.cli.plant.summary import collect, show_report, summarise
from keypad_tui.cli.review import show_plan
from keypad_tui.cli.session import Session
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.jobs.plant import DriveResult, Member, ask_consent, load_plant
from keypad_tui.jobs.plant.apply import PlantApply
from keypad_tui.jobs.plant.reports import DriveReport, applied, heading, planned, report_of
from keypad_tui.model.errors import BadInput, Exit
from keypad_tui.model.problems import errors_in


def apply_folder(session: Session, folder: Path, options: PlanOptions) -> Exit:
    console, plant = session.console, load_plant(folder)
    with PlantApply(plant, ask_consent(plant.members, session.options), options) as job:
        with stop_request() as stop:
            drive_results = {
                drive_result.member: drive_result for drive_result in job.plan(stop.is_set)
            }
        reports = {member: _review(console, drive_results[member]) for member in plant.members}
        if job.pending and session.options.read_only:
            raise BadInput("Nothing was written, because of --read-only. Leave it out to write.")
        if job.pending and not stop.is_set() and console.confirm(job.question):
            begun: set[Member] = set()
            with stop_request() as stop, console.writing():
                results = job.apply(stop.is_set, lambda member, _: begun.add(member))
                reports |= collect(console, results, applied)
            for member in begun:
                # A fault in this tool leaves no result to say what was written.
                report = reports[member]
                reports[member] = report._replace(document={"changed": True, **report.document})
        elif job.pending:
            console.say("Nothing was written. To apply the plan, answer yes or give --yes.")
    return summarise(console, plant, reports)


def _review(console: Console, drive_result: DriveResult[Plan]) -> DriveReport:
    """Show one drive's part of the plan, and return how it stands if nothing is written."""
    member, plan = drive_result.member, drive_result.value
    if plan and not errors_in(plan.problems) and (plan.problems or not plan.empty):
        console.show(heading(member))
        show_plan(console, plan)
        console.show()
    report = report_of(drive_result, planned)
    show_report(console, member, report)
    return report
