"""Applying a plant: plan every drive, let the user read the plans, then carry out just those."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Self

from keypad_tui.drives.opening import takeover_warning
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.keypad_wait import NO_WAIT, KeypadWait
from keypad_tui.jobs.apply.result import Result, Row
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, plan_project
from keypad_tui.jobs.plan.text import plant_question
from keypad_tui.jobs.plant.check import clashes, place_of, same_drives
from keypad_tui.jobs.plant.folder import Plant, PlantDrive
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
from keypad_tui.jobs.target.leaving import leaving_warning
from keypad_tui.jobs.threads import threads_within_memory
from keypad_tui.model.problems import Invalid, Level, Problem, danger

# With the lines in work, this stays under the 256 descriptors that macOS allows.
MOST_HELD = 160
_LET_GO = (
    "This drive is disconnected until its turn, and may trip on a lost command meanwhile. "
    "To stay connected to it, apply its file alone."
)


class PlantApply:
    """Use it in a `with`: a drive that would trip if left stays connected until its turn.

    The others are closed after planning, since a serial port serves one drive at a time.
    """

    def __init__(self, plant: Plant, options: OpenOptions, plan_options: PlanOptions) -> None:
        self.plant = plant
        self.options = options
        self.plan_options = plan_options
        self.plans: dict[PlantDrive, Plan] = {}
        self._held: dict[PlantDrive, tuple[Connection, ExitStack]] = {}
        self._lock = threading.Lock()
        self._alone = {line[0] for line in lines_of(plant.drives) if len(line) == 1}
        self._twins = same_drives(plant.drives)
        self._clashes = clashes(plant.drives)
        self._places = {place_of(drive.address): drive for drive in plant.drives if drive.address}
        self._places.pop(None, None)

    def plan(self, stopped: Stopped = lambda: False) -> Iterator[DriveResult[Plan]]:
        """Reads only. `apply` leaves out a plan that is blocked or empty.

        It can run again with other `plan_options`. A drive that is held then stays connected.
        """
        self.plans.clear()
        return each_drive(self.plant.drives, lambda drive: self._plan(drive, stopped), stopped)

    @property
    def pending(self) -> list[PlantDrive]:
        """The drives that `apply` would write to."""
        plans = ((drive, self.plans.get(drive)) for drive in self.plant.drives)
        return [drive for drive, plan in plans if plan and not (plan.empty or plan.blocked)]

    @property
    def question(self) -> str:
        return plant_question([self.plans[each] for each in self.pending], len(self.plant.drives))

    def apply(
        self,
        stopped: Stopped = lambda: False,
        on_row: Callable[[PlantDrive, Row], None] = lambda *_: None,
        wait: KeypadWait = NO_WAIT,
    ) -> Iterator[DriveResult[Result]]:
        """One result for each drive that is pending. `on_row` is called from other threads."""
        return each_drive(
            self.pending, lambda drive: self._apply(drive, stopped, on_row, wait), stopped
        )

    def _plan(self, drive: PlantDrive, stopped: Stopped) -> Plan:
        project = drive.need_project()
        if drive in self._twins:
            raise Invalid([self._twins[drive]])
        with ExitStack() as stack:
            connection = stack.enter_context(self._resume(drive))
            with warning_on_failure(connection):
                plan = plan_project(
                    connection, project, self.plan_options, stop_on_request(stopped)
                )
            plan = self._with_address_clashes(drive, plan).with_problems(
                *(Problem(Level.WARNING, each) for each in connection_warnings(connection))
            )
            if not (plan.empty or plan.blocked) and _depends_on_us(connection):
                if self._hold(drive, connection):
                    stack.pop_all()
                else:
                    plan = plan.with_problems(danger(_LET_GO))
        self.plans[drive] = plan
        return plan

    def _with_address_clashes(self, drive: PlantDrive, plan: Plan) -> Plan:
        """A conflict blocks only the plan that would make it."""
        for problem, codes in self._clashes.get(drive, []):
            if any(code in plan.words for code in codes):
                plan = plan.with_problems(problem)
            elif not self.plan_options.skip_address:
                plan = plan.with_problems(problem._replace(level=Level.WARNING))
        # That drive may be off or restarting just when this one looks whether the address is free.
        owner = plan.new_address and self._places.get(place_of(plan.new_address))
        if owner and owner is not drive and not plan.blocked:
            message = (
                f"The drive would move to {plan.new_address}, the link of {owner.path.name}. "
                "Move that drive and change its link first."
            )
            plan = plan.with_problems(Problem(Level.ERROR, message, file=str(drive.path)))
        return plan

    def _hold(self, drive: PlantDrive, connection: Connection) -> bool:
        with self._lock:
            if drive not in self._alone or len(self._held) >= threads_within_memory(MOST_HELD):
                return False
            keep_alive = ExitStack()
            try:
                keep_alive.enter_context(connection.keep_alive())
            except RuntimeError:  # the system gives no more threads
                return False
            self._held[drive] = connection, keep_alive
            return True

    def _apply(
        self,
        drive: PlantDrive,
        stopped: Stopped,
        on_row: Callable[[PlantDrive, Row], None],
        wait: KeypadWait,
    ) -> Result:
        plan = self.plans[drive]
        with self._resume(drive) as connection, warning_on_failure(connection):
            result = apply_plan(connection, plan, lambda row: on_row(drive, row), stopped, wait)
        if result.link != plan.target:
            result.advice.append(
                f'The drive has moved. In {drive.path}, set link = "{result.link}".'
            )
        return result

    def _resume(self, drive: PlantDrive) -> Connection:
        if drive not in self._held:
            return drive.connect(self.options)
        connection, keep_alive = self._held.pop(drive)
        keep_alive.close()
        return connection

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for drive in list(self._held):
            self._resume(drive).close()


def _depends_on_us(connection: Connection) -> bool:
    return bool(takeover_warning(connection.address) or leaving_warning(connection))
