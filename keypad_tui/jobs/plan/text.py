"""A plan in words, for a terminal or a screen to lay out."""

from typing import NamedTuple

from keypad_tui.jobs.plan.plan import Plan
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


def plan_remarks(plan: Plan) -> list[str]:
    """What stands under the changes."""
    lines = list(plan.compound_changes)
    if steps := step_labels(plan).values():
        lines.append(f"{'Then' if plan.changes else 'Steps'}: {', '.join(steps)}")
    if plan.new_address:
        lines.append(f"The drive moves to {plan.new_address}")
    if any(change.value_evidence.mark for change in plan.changes):
        lines.append(f"({EVIDENCE_KEY})")
    return lines


class PlanText(NamedTuple):
    """What stands around a plan's changes, in the order in which it is shown."""

    errors: list[str]
    dangers: list[str]
    remarks: list[str]  # directly under the changes
    warnings: list[str]
    notes: list[str]


def plan_text(plan: Plan) -> PlanText:
    starting = {change.code for change in plan.changes if change.parameter.starts_motor}
    warnings = [problem for problem in plan.problems if problem.level is Level.WARNING]
    notes = [str(problem) for problem in plan.problems if problem.level is Level.NOTE]
    return PlanText(
        errors=[*plan.refusals, *map(str, errors_in(plan.problems))],
        dangers=[str(problem) for problem in warnings if problem.code in starting],
        remarks=plan_remarks(plan),
        warnings=[str(problem) for problem in warnings if problem.code not in starting],
        notes=[*plan.skipped_lines, *notes],
    )
