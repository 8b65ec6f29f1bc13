"""Short ways to plan and apply in a test."""

from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.values.edits import parse_assignment

SAVE, COMM_UPDATE = 0x03E0, 0x175E


def in_memory(options="", words=None):
    """A connection to a simulated iS7 that holds these words, and the drive behind it."""
    connection = connect(f"sim://is7?restart=0&timeout=0.3&{options}".rstrip("&"))
    drive = connection.simulation.drive
    drive.preset(words or {})
    return connection, drive


def plan_of(target, *assignments, raw=False, **options):
    edits = [parse_assignment(text, raw=raw) for text in assignments]
    return make_plan(target, edits, PlanOptions(**options))


def set_values(target, *assignments, **options):
    return apply_plan(target, plan_of(target, *assignments, **options))


def outcomes(result):
    return {row.key: str(row.outcome) for row in result.rows}


def said(plan):
    return " ".join(problem.message for problem in plan.problems)
