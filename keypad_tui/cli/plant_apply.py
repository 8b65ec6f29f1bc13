"""apply on a folder: one plan for all drives, and one question."""

from pathlib import Path

from keypad_tui.cli.console import Console
from keypad_tui.cli.plant import Entry, collect, failure, heading, show_entry, summarise
from keypad_tui.cli.review import show_plan, stop_request
from keypad_tui.cli.session import Session
from keypad_tui.jobs.plan import Plan, describe_skipped
from keypad_tui.jobs.planning import PlanOptions
from keypad_tui.jobs.plant import Member, ask_consent, load_plant
from keypad_tui.jobs.plant.apply import PlantApply
from keypad_tui.jobs.result import Outcome, Result, unstarted
from keypad_tui.model.errors import BadInput, Exit, KeypadError
from keypad_tui.model.problems import errors_in


def apply_folder(session: Session, folder: Path, options: PlanOptions) -> Exit:
    console, plant = session.console, load_plant(folder)
    with PlantApply(plant, ask_consent(plant.members, session.options), options) as job:
        with stop_request() as stop:
            failed = {visit.member: visit.error for visit in job.plan(stop.is_set)}
        entries = {m: _review(console, m, job.plans.get(m), failed[m]) for m in plant.members}
        if job.pending and session.options.read_only:
            raise BadInput("Nothing was written, because of --read-only. Leave it out to write.")
        if job.pending and not stop.is_set() and console.confirm(_question(job)):
            with stop_request() as stop:
                entries |= collect(console, job.apply(stop.is_set), _applied)
        elif job.pending:
            console.say("Nothing was written. To apply the plan, answer yes or give --yes.")
    return summarise(console, plant, entries)


def _review(
    console: Console, member: Member, plan: Plan | None, error: KeypadError | None
) -> Entry:
    """Show one drive's part of the plan, and return how it stands if nothing is written."""
    if plan and not errors_in(plan.problems) and (plan.problems or not plan.empty):
        console.show(heading(member))
        show_plan(console, plan)
        console.show()
    try:
        if plan is None:
            raise error or AssertionError
        plan.raise_if_blocked()
    except KeypadError as reason:
        entry = failure(reason)
    else:
        waiting = {**plan.as_json(), "ok": False, "changed": False}
        entry = (
            _applied(unstarted(plan))
            if plan.empty
            else Entry(Exit.DIFFERENT, f"{len(plan.changes)} to write", waiting)
        )
    show_entry(console, member, entry)
    return entry


def _question(job: PlantApply) -> str:
    values = sum(len(job.plans[member].changes) for member in job.pending)
    drives = f"{len(job.pending)} of {len(job.plant.members)} drive(s)"
    return f"Apply this plan: {values} value(s) on {drives}?"


def _applied(result: Result) -> Entry:
    lines = [
        f"{row.outcome:<12}  {row.label}"
        + (f" = {row.change.new_text}" if row.change else "")
        + (f" ({row.detail})" if row.detail else "")
        for row in result.rows
    ]
    done = sum(row.outcome is Outcome.DONE for row in result.writes)
    summary = f"{done} written and read back" if result.rows else "nothing to change"
    return Entry(
        result.exit_code,
        summary if result.ok else f"incomplete: {done} of {len(result.writes)} written",
        result.as_json(),
        [*lines, *describe_skipped(result.skipped), *result.advice],
    )
