"""The last look before a write: is the drive still as the plan found it?"""

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.plan import Change, Plan
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import StalePlan


def refuse_stale_plan(connection: Connection, plan: Plan) -> None:
    """In a restore, an unnamed word that has moved gets its new old value, and voids nothing.
    It may be a monitor, which never stands still."""
    before = plan.before.words
    basis = {c for change in plan.changes for c in (change.code, *change.parameter.governors)}
    now = connection.read(code for code in basis if code in before).words
    moved = [c for c in connection.profile.in_keypad_order(basis) if now.get(c) != before.get(c)]
    named = connection.profile.parameters
    restless = {c: now[c] for c in moved if plan.from_file and c in now and c not in named}
    if moved := [code for code in moved if code not in restless]:
        raise StalePlan(
            f"{listing(moved)} changed on the drive after the plan was made, "
            "so nothing was written. Review the new plan."
        )
    status = connection.drive.status()
    if status and status.running and not plan.was_running:
        raise StalePlan("The drive has started since the plan was made. Review the new plan.")
    if restless:
        plan.before = plan.before.changed(restless)
        after = plan.after
        plan.changes = [
            Change.between(plan.before, after, change.code) if change.code in restless else change
            for change in plan.changes
        ]
