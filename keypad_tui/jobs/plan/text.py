"""A plan in words, for the commands, a plant and the screen to lay out."""

from collections.abc import Sequence
from typing import NamedTuple

from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.model.codes import counted
from keypad_tui.model.problems import Level, errors_in

EVIDENCE_KEY = "~ partly confirmed, ? not confirmed by a manual"


def step_labels(plan: Plan) -> dict[str, str]:
    """What follows the writes, by the key of its row."""
    labels = {step: plan.before.profile.steps[step].label for step in plan.steps}
    if plan.update:
        labels["reconnect"] = "Reconnect"
    if plan.update and plan.changes:
        labels["verify"] = "Verify"
    return labels


def _remarks(plan: Plan) -> list[str]:
    """What stands under the changes."""
    lines = list(plan.compound_changes)
    if steps := step_labels(plan).values():
        lines.append(f"{'Then' if plan.changes else 'Steps'}: {', '.join(steps)}")
    # The address of a simulated drive is nothing that a user could connect to again.
    if plan.new_address and not plan.new_address.kind.simulated:
        lines.append(f"The drive moves to {plan.new_address}")
    if any(change.value_evidence.mark for change in plan.changes):
        lines.append(f"({EVIDENCE_KEY})")
    return lines


class PlanText(NamedTuple):
    """What stands around a plan's changes, in the order in which it is shown."""

    heading: str
    errors: list[str]
    dangers: list[str]
    remarks: list[str]  # directly under the changes
    warnings: list[str]
    skipped: list[str]
    notes: list[str]


def plan_text(plan: Plan) -> PlanText:
    profile = plan.before.profile
    warnings = [problem for problem in plan.problems if problem.level is Level.WARNING]
    return PlanText(
        heading=f"Plan for {plan.target} ({profile.title}, card: {profile.card_title})",
        errors=[*plan.refusals, *map(str, errors_in(plan.problems))],
        dangers=[str(problem) for problem in warnings if problem.danger],
        remarks=_remarks(plan),
        warnings=[str(problem) for problem in warnings if not problem.danger],
        skipped=plan.skipped_lines,
        notes=[str(problem) for problem in plan.problems if problem.level is Level.NOTE],
    )


def plan_question(plan: Plan, place: str = "") -> str:
    """`place` says where the values go, for a front that shows no heading."""
    if not place:
        return _reminded([plan], "Apply this plan?")
    what = f"Write {counted(len(plan.changes), 'value')}" if plan.changes else "Send this"
    return f"{what} to {place}? {_reminder([plan])}".rstrip()


def plant_question(plans: Sequence[Plan], drives: int) -> str:
    """For the plans that would be applied, in a plant of so many drives."""
    values = counted(sum(len(plan.changes) for plan in plans), "value")
    return _reminded(
        plans, f"Apply this plan: {values} on {len(plans)} of {counted(drives, 'drive')}?"
    )


def _reminded(plans: Sequence[Plan], question: str) -> str:
    return f"{_reminder(plans)} {question}".lstrip()


def _reminder(plans: Sequence[Plan]) -> str:
    """A long plan may have pushed them out of sight."""
    found = [each for plan in plans for each in plan.problems if each.level is Level.WARNING]
    dangers = sum(each.danger for each in found)
    counts = {"danger": dangers, "warning": len(found) - dangers}
    parts = [
        noun if count == 1 else counted(count, noun) for noun, count in counts.items() if count
    ]
    return f"Read the {' and the '.join(parts)}." if parts else ""
