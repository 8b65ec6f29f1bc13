"""A plan in words, for a terminal or a screen to lay out."""

from keypad_tui.jobs.plan import Plan
from keypad_tui.jobs.result import unstarted

EVIDENCE_KEY = "~ partly confirmed, ? not confirmed by a manual"


def plan_remarks(plan: Plan) -> list[str]:
    """What stands under the changes."""
    lines = list(plan.compound_changes)
    if steps := [row.label for row in unstarted(plan).rows if not row.change]:
        lines.append(f"{'Then' if plan.changes else 'Steps'}: {', '.join(steps)}")
    if plan.new_address:
        lines.append(f"The drive moves to {plan.new_address}")
    if any(change.value_evidence.mark for change in plan.changes):
        lines.append(f"({EVIDENCE_KEY})")
    return lines
