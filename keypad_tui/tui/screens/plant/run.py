"""One job on all the drives of a plant, and how far it has come."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import NamedTuple, TypeVar

from keypad_tui.jobs.apply.keypad_wait import UNTIL_CANCELLED
from keypad_tui.jobs.apply.result import Result, Row
from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.jobs.plan.text import plan_text
from keypad_tui.jobs.plant import DriveResult, Plant, PlantDrive, Stopped, each_drive
from keypad_tui.jobs.plant.apply import PlantApply
from keypad_tui.jobs.plant.reports import DriveReport, applied, heading, planned, report_of
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.background_job import BackgroundJob
from keypad_tui.tui.session import Host

T = TypeVar("T")
_ANSWER_POLL = 0.05


class Finished(NamedTuple):
    report: DriveReport
    value: object = None  # what the job gave, for details that the report does not hold

    @property
    def has_warnings(self) -> bool:
        """Whether the details say something that the summary does not."""
        value = self.value
        if isinstance(value, Diagnosis):
            return bool(value.warnings)
        if isinstance(value, Result):
            return bool(value.advice or value.skipped)
        return value is not None and not isinstance(value, Plan) and bool(self.report.lines)


class PlantRun:
    """Its fields change on the screen's thread alone."""

    def __init__(self, host: Host, plant: Plant, title: str, *, connects: bool = True) -> None:
        self.host = host
        self.plant = plant
        self.title = title
        self.kind = _kind(plant) if connects else "OFFLINE"
        self.job = BackgroundJob()
        self.finished: dict[PlantDrive, Finished] = {}
        self.activity: dict[PlantDrive, str] = {}
        self.prompts: dict[PlantDrive, str] = {}  # what somebody must do at a drive
        self.running = self.writing = False
        self.error = self.remark = ""

    def read_all(
        self, work: Callable[[PlantDrive, Stopped], T], describe: Callable[[T], DriveReport]
    ) -> None:
        stopped = self.job.stopped

        def read(drive: PlantDrive) -> T:
            self._doing(drive, "reading…")
            return work(drive, stopped)

        self._start(lambda: self._collect(each_drive(self.plant.drives, read, stopped), describe))

    def _start(self, job: Callable[[], object]) -> None:
        self.running = True
        self.job.start(self.host, job, self._ended, self._ended)

    def _doing(self, drive: PlantDrive, text: str) -> None:
        self.host.post(lambda: self.activity.update({drive: text}))

    def _collect(
        self, results: Iterable[DriveResult[T]], describe: Callable[[T], DriveReport]
    ) -> dict[PlantDrive, DriveReport]:
        reports = {}
        for result in results:
            report = reports[result.drive] = report_of(result, describe)
            finished = {result.drive: Finished(report, result.value)}
            self.host.post(partial(self.finished.update, finished))
        return reports

    def _ended(self, outcome: object) -> None:
        self.running = self.writing = False
        if isinstance(outcome, KeypadError):
            self.error = str(outcome)


def _kind(plant: Plant) -> str:
    addresses = [drive.address for drive in plant.drives if drive.address]
    if not addresses:
        return "OFFLINE"
    return "SIMULATED" if all(address.kind.simulated for address in addresses) else "LIVE"


class ApplyRun(PlantRun):
    """Plans, waits for the one answer while it keeps links alive, and then writes."""

    def __init__(self, host: Host, plant: Plant, options: OpenOptions) -> None:
        super().__init__(host, plant, "Apply")
        self.options = options
        self.plan_options = PlanOptions()
        self.pending: dict[PlantDrive, Plan] = {}
        self.dangerous: list[PlantDrive] = []
        self.question = ""  # set once every plan is made
        self.asked_at = 0.0
        self.agreed = False
        self.remark = "Nothing was written."
        # Options ask for a new plan, and None is the yes.
        self._answers: SimpleQueue[PlanOptions | None] = SimpleQueue()
        self._start(self._plan_and_apply)

    @property
    def waiting(self) -> bool:
        return bool(self.running and self.question and not (self.writing or self.job.stopped()))

    @property
    def ready(self) -> bool:
        return self.waiting and bool(self.pending) and not self.options.read_only

    def change_options(self, options: PlanOptions) -> None:
        assert self.waiting
        self.plan_options, self.question, self.pending, self.dangerous = options, "", {}, []
        self.finished.clear()
        self._answers.put(options)

    def agree(self) -> None:
        assert self.ready
        self.writing = self.agreed = True
        self.remark = "" if self.plan_options.save else "No save was sent."
        for drive in self.pending:
            del self.finished[drive]
        self._answers.put(None)

    def _ask(self, pending: dict[PlantDrive, Plan], question: str) -> None:
        self.pending, self.question, self.asked_at = pending, question, time.monotonic()
        self.dangerous = [drive for drive, plan in pending.items() if plan_text(plan).dangers]

    def _plan_and_apply(self) -> None:
        with PlantApply(self.plant, self.options, self.plan_options) as apply:
            self._plan(apply)
            while not self.job.stopped():
                with suppress(Empty):
                    options = self._answers.get(timeout=_ANSWER_POLL)
                    if options is None:
                        self._write(apply)
                        return
                    apply.plan_options = options
                    self._plan(apply)

    def _plan(self, apply: PlantApply) -> None:
        self._collect(apply.plan(self.job.stopped), planned)
        pending = {drive: apply.plans[drive] for drive in apply.pending}
        self.host.post(partial(self._ask, pending, apply.question))

    def _write(self, apply: PlantApply) -> None:
        results = apply.apply(self.job.stopped, self._show_row, UNTIL_CANCELLED)
        reports = self._collect(results, applied)
        lines = [f"  {heading(drive)}: {reports[drive].summary}" for drive in apply.pending]
        lead = f"The screen ended during the apply of {self.plant.folder}. See keypad log."
        self.job.exit_message = "\n".join([lead, *lines])

    def _show_row(self, drive: PlantDrive, row: Row) -> None:
        self.host.post(partial(self.prompts.update, {drive: row.prompt}))
        if row.prompt:
            self._doing(drive, "waiting for its keypad")
        elif row.active:
            self._doing(drive, f"writing {row.key}" if row.change else f"{row.key}…")
