"""The last look before a write: is the drive still as the plan found it?"""

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.plan import Plan
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import StalePlan


def refuse_stale_plan(connection: Connection, plan: Plan) -> None:
    before = plan.before.words
    basis = {c for change in plan.changes for c in (change.code, *change.parameter.governors)}
    now = connection.read(code for code in basis if code in before).words
    if moved := [
        c for c in connection.profile.in_keypad_order(basis) if now.get(c) != before.get(c)
    ]:
        raise StalePlan(
            f"{listing(moved)} changed on the drive after the plan was made, "
            "so nothing was written. Review the new plan."
        )
    status = connection.drive.status()
    if status and status.running and not plan.was_running:
        raise StalePlan("The drive has started since the plan was made. Review the new plan.")
