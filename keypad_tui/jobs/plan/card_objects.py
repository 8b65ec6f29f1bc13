"""What a plan must allow for in the CANopen card's own settings, which the card does not store."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import Unread
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.card_objects import PDO_ON
from keypad_tui.model.values.cob_ids import initial_word
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State


def with_card_objects(plan: Plan, connection: Connection, wanted: Mapping[str, int]) -> Plan:
    profile = connection.profile
    if not (profile.card_objects and connection.drive.link.reaches_objects):
        return plan
    if changed := [code for code in profile.card_objects if code in plan.words]:
        message = (
            f"The card's manual gives no way to store {listing(changed)}, so expect a power-off "
            "or an NMT reset to clear the CAN group. Let the PLC write it at each start."
        )
        plan = plan.with_problems(Problem(Level.NOTE, message))
    plan = plan.with_problems(*_switched_off(plan))
    return _across_restart(plan, connection, wanted) if plan.update else plan


def with_spare_card_objects(plan: Plan, connection: Connection) -> Plan:
    """A restore over a link that cannot reach them has still restored the whole drive."""
    if connection.drive.link.reaches_objects:
        return plan
    codes = connection.profile.card_objects
    skipped = [s._replace(matters=False) if s.code in codes else s for s in plan.skipped]
    return replace(plan, skipped=skipped)


def _switched_off(plan: Plan) -> Iterator[Problem]:
    profile = plan.before.profile
    states = {p.cob_id.state for p in map(profile.parameter, profile.card_objects) if p.cob_id}
    for change in plan.changes:
        if change.code in states and (change.old or 0) & PDO_ON and not change.new & PDO_ON:
            message = (
                f"{change.parameter.label} switches that PDO off, so the PLC and the drive "
                "exchange nothing in it."
            )
            yield Problem(Level.WARNING, message, change.code)


def _across_restart(plan: Plan, connection: Connection, wanted: Mapping[str, int]) -> Plan:
    codes, label = connection.profile.card_objects, connection.profile.steps["update"].label
    if asked := [code for code in codes if code in wanted and code in plan.before.words]:
        kept = {code: wanted[code] for code in asked if code not in plan.words}
        message = f"{label} restarts the card, so {listing(asked)} will be set after it."
        plan = replace(
            plan,
            changes=sorted(plan.changes, key=lambda change: change.parameter.in_card),
            later={**plan.later, **kept},
        ).with_problems(Problem(Level.NOTE, message))
    if lost := _not_initial(connection, [code for code in codes if code not in wanted]):
        message = (
            f"{label} restarts the card, which may clear {', '.join(lost)}. "
            "Unless the PLC writes them at each start, set them again afterwards."
        )
        plan = plan.with_problems(Problem(Level.WARNING, message))
    return plan


def _not_initial(connection: Connection, codes: list[str]) -> list[str]:
    """Each as a code with its value."""
    parameters = [connection.profile.parameters[code] for code in codes]
    nodes = {each.cob_id.node for each in parameters if each.cob_id}
    try:
        state = State(connection.profile, connection.read([*codes, *nodes]).words)
    except Unread:
        return []
    return [
        f"{each.code} ({value_text(state, each, word)})"
        for each in parameters
        if (word := state.word(each.code)) not in (None, initial_word(state, each) or 0)
        if word is not None
    ]
