"""A plan whose target has changed since it was made. Such a plan is never applied."""

from dataclasses import replace

from keypad_tui.jobs.plan.plan import Change, Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import ChangedOnDisk, KeypadError, StalePlan


def refuse_other_drive(connection: Connection, plan: Plan) -> None:
    """A plan may outlive its connection, and another drive may then have the same address."""
    made_for = plan.identity, plan.before.profile.card
    if made_for != (connection.drive.identity, connection.profile.card):
        raise StalePlan(
            f"Another drive or card answers at {plan.target} than the plan was made for, "
            "so nothing was written. Check which is connected, and apply again."
        )


def rechecked(connection: Connection, plan: Plan) -> Plan:
    """The same writes, once the drive is seen to be as the plan found it.

    In a restore, an unnamed word that has moved gets its new old value, and the plan stays valid.
    It may be a monitor, which never stands still.
    """
    before = plan.before.words
    basis = {c for change in plan.changes for c in (change.code, *change.parameter.depends_on)}
    now = connection.read(code for code in basis if code in before).words
    moved = [c for c in connection.profile.in_keypad_order(basis) if now.get(c) != before.get(c)]
    named = connection.profile.parameters
    monitors = {c: now[c] for c in moved if plan.from_file and c in now and c not in named}
    if moved := [code for code in moved if code not in monitors]:
        raise StalePlan(
            f"{listing(moved)} changed on the drive after the plan was made, "
            "so nothing was written. Review the new plan."
        )
    status = connection.drive.status()
    if status and status.running and not plan.was_running:
        raise StalePlan("The drive has started since the plan was made. Review the new plan.")
    found, after = plan.before.changed(monitors), plan.after
    changes = [
        Change.between(found, after, change.code) if change.code in monitors else change
        for change in plan.changes
    ]
    return replace(plan, before=found, changes=changes)


def reason_to_replan(error: KeypadError) -> str:
    """What stands above the new plan, if this error of an apply calls for one. Else empty."""
    if isinstance(error, ChangedOnDisk):
        return "The file changed on disk, so nothing was written. This plan is for it as it is now."
    return str(error) if isinstance(error, StalePlan) else ""
