"""Applying a plant: plan every drive, let the user read the plans, then carry out just those."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Self

from keypad_tui.drives.opening import takeover_warning
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.result import Result, Row
from keypad_tui.jobs.plan.hazards import leaving_warning
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, plan_project
from keypad_tui.jobs.plan.text import plant_question
from keypad_tui.jobs.plant.check import clashes, place_of, same_drives
from keypad_tui.jobs.plant.members import Member, Plant
from keypad_tui.jobs.plant.running import (
    DriveResult,
    Stopped,
    connection_warnings,
    each_drive,
    lines_of,
    stop_on_request,
    warning_on_failure,
)
from keypad_tui.jobs.target.connection import Connection, OpenOptions
from keypad_tui.jobs.threads import threads_within_memory
from keypad_tui.model.problems import Invalid, Level, Problem, danger

# With the lines in work, this stays under the 256 descriptors that macOS allows.
MOST_HELD = 160
_LET_GO = (
    "This drive is let go until its turn, and may trip on a lost command meanwhile. "
    "To stay connected to it, apply its file alone."
)


class PlantApply:
    """Use it in a `with`: a drive that would trip if left stays connected until its turn.

    The others are let go after planning, since a serial port serves one drive at a time.
    """

    def __init__(self, plant: Plant, options: OpenOptions, plan_options: PlanOptions) -> None:
        self.plant = plant
        self.options = options
        self.plan_options = plan_options
        self.plans: dict[Member, Plan] = {}
        self._held: dict[Member, tuple[Connection, ExitStack]] = {}
        self._lock = threading.Lock()
        self._alone = {line[0] for line in lines_of(plant.members) if len(line) == 1}
        self._twins = same_drives(plant.members)
        self._clashes = clashes(plant.members)
        self._places = {place_of(m.address): m for m in plant.members if m.address}
        self._places.pop(None, None)

    def plan(self, stopped: Stopped = lambda: False) -> Iterator[DriveResult[Plan]]:
        """Reads only. `apply` leaves out a plan that is blocked or empty."""
        return each_drive(self.plant.members, lambda member: self._plan(member, stopped), stopped)

    @property
    def pending(self) -> list[Member]:
        """The drives that `apply` would write to."""
        plans = ((member, self.plans.get(member)) for member in self.plant.members)
        return [member for member, plan in plans if plan and not (plan.empty or plan.blocked)]

    @property
    def question(self) -> str:
        return plant_question([self.plans[each] for each in self.pending], len(self.plant.members))

    def apply(
        self,
        stopped: Stopped = lambda: False,
        on_row: Callable[[Member, Row], None] = lambda *_: None,
    ) -> Iterator[DriveResult[Result]]:
        """One result for each drive that is pending. `on_row` is called from other threads."""
        return each_drive(
            self.pending, lambda member: self._apply(member, stopped, on_row), stopped
        )

    def _plan(self, member: Member, stopped: Stopped) -> Plan:
        project = member.need_project()
        if member in self._twins:
            raise Invalid([self._twins[member]])
        with ExitStack() as stack:
            connection = stack.enter_context(member.connect(self.options))
            with warning_on_failure(connection):
                plan = plan_project(
                    connection, project, self.plan_options, stop_on_request(stopped)
                )
            plan = self._with_address_clashes(member, plan).with_problems(
                *(Problem(Level.WARNING, each) for each in connection_warnings(connection))
            )
            if not (plan.empty or plan.blocked) and _depends_on_us(connection):
                if self._hold(member, connection):
                    stack.pop_all()
                else:
                    plan = plan.with_problems(danger(_LET_GO))
        self.plans[member] = plan
        return plan

    def _with_address_clashes(self, member: Member, plan: Plan) -> Plan:
        """As with any oddity, a clash blocks only the plan that would make it."""
        for problem, codes in self._clashes.get(member, []):
            if any(code in plan.words for code in codes):
                plan = plan.with_problems(problem)
            elif not self.plan_options.skip_address:
                plan = plan.with_problems(problem._replace(level=Level.WARNING))
        # That drive may be off or restarting just when this one looks whether the address is free.
        owner = plan.new_address and self._places.get(place_of(plan.new_address))
        if owner and owner is not member and not plan.blocked:
            message = (
                f"The drive would move to {plan.new_address}, the link of {owner.path.name}. "
                "Move that drive and change its link first."
            )
            plan = plan.with_problems(Problem(Level.ERROR, message, file=str(member.path)))
        return plan

    def _hold(self, member: Member, connection: Connection) -> bool:
        with self._lock:
            if member not in self._alone or len(self._held) >= threads_within_memory(MOST_HELD):
                return False
            keep_alive = ExitStack()
            try:
                keep_alive.enter_context(connection.keep_alive())
            except RuntimeError:  # the system gives no more threads
                return False
            self._held[member] = connection, keep_alive
            return True

    def _apply(
        self, member: Member, stopped: Stopped, on_row: Callable[[Member, Row], None]
    ) -> Result:
        plan = self.plans[member]
        with self._resume(member) as connection, warning_on_failure(connection):
            result = apply_plan(connection, plan, lambda row: on_row(member, row), stopped)
        if result.link != plan.target:
            result.advice.append(
                f'The drive has moved. In {member.path}, set link = "{result.link}".'
            )
        return result

    def _resume(self, member: Member) -> Connection:
        if member not in self._held:
            return member.connect(self.options)
        connection, keep_alive = self._held.pop(member)
        keep_alive.close()
        return connection

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for member in list(self._held):
            self._resume(member).close()


def _depends_on_us(connection: Connection) -> bool:
    return bool(takeover_warning(connection.address) or leaving_warning(connection))
