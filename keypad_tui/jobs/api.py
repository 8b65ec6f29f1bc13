"""The functions of the public Python API."""

import os
from collections.abc import Mapping
from decimal import Decimal

from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.target.connection import OpenOptions, open_target
from keypad_tui.jobs.target.target import Target
from keypad_tui.jobs.target.values import Value, read_values
from keypad_tui.model.values.edits import Edit


def open(
    target: str | os.PathLike[str],
    *,
    card: str | None = None,
    read_only: bool = False,
    take_bus: bool = False,
) -> Target:
    """Open a project file, or connect to a DRIVE and identify it. Use the result in `with`.

    `take_bus` consents to becoming a PROFIBUS master, which can stop or trip the drive.
    """
    return open_target(os.fspath(target), OpenOptions(card, read_only, consent=lambda _: take_bus))


def read(target: Target, *names: str) -> dict[str, Value]:
    """Values by code. A name is a code, a group, a parameter's name, or ip, netmask or gateway."""
    return read_values(target, names)


def plan(
    target: Target,
    values: Mapping[str, str | int | float | Decimal],
    *,
    raw: bool = False,
    save: bool = True,
) -> Plan:
    """What it takes to give the target these values. This reads, and writes nothing."""
    edits = [
        Edit(name, Decimal(repr(value)) if isinstance(value, float) else value, raw)
        for name, value in values.items()
    ]
    return make_plan(target, edits, PlanOptions(save=save))


def apply(target: Target, plan: Plan) -> Result:
    """Carry out a plan. An error means that nothing was written; otherwise see `Result.ok`."""
    return apply_plan(target, plan)
