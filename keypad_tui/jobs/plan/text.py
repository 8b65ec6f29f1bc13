"""A plan in words, for a terminal or a screen to lay out."""

from keypad_tui.jobs.plan.plan import Plan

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
