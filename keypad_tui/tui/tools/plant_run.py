"""One job on all the drives of a plant, and how far it has come."""

import threading
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from keypad_tui.jobs.apply.result import Result, Row
from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.jobs.plant import Member, Plant, Stopped, Visit, each_drive
from keypad_tui.jobs.plant.apply import PlantApply
from keypad_tui.jobs.plant.entries import Entry, applied, heading, planned, visited
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.tools.errands import Errand

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

T = TypeVar("T")
_ANSWER_POLL = 0.05


class Finished(NamedTuple):
    entry: Entry
    value: object = None  # what the job gave, for details that the entry does not hold

    @property
    def has_warnings(self) -> bool:
        """Whether the details say something that the summary does not let on."""
        value = self.value
        if isinstance(value, Diagnosis):
            return bool(value.warnings)
        if isinstance(value, Result):
            return bool(value.advice or value.skipped)
        return value is not None and not isinstance(value, Plan) and bool(self.entry.lines)


class PlantRun:
    """Its fields change on the screen's thread alone."""

    def __init__(self, shell: "KeypadApp", plant: Plant, title: str) -> None:
        self.shell = shell
        self.plant = plant
        self.title = title
        self.errand = Errand()
        self.finished: dict[Member, Finished] = {}
        self.activity: dict[Member, str] = {}
        self.running = False
        self.writing = False
        self.error = ""
        self.remark = ""

    def visit_all(
        self, work: Callable[[Member, Stopped], T], describe: Callable[[T], Entry]
    ) -> None:
        stopped = self.errand.stopped

        def visit(member: Member) -> T:
            self._doing(member, "reading…")
            return work(member, stopped)

        self._start(lambda: self._collect(each_drive(self.plant.members, visit, stopped), describe))

    def _start(self, job: Callable[[], object]) -> None:
        self.running = True
        self.errand.start(self.shell, job, self._ended, self._ended)

    def _doing(self, member: Member, text: str) -> None:
        self.shell.post(lambda: self.activity.update({member: text}))

    def _collect(
        self, visits: Iterable[Visit[T]], describe: Callable[[T], Entry]
    ) -> dict[Member, Entry]:
        entries = {}
        for visit in visits:
            entry = entries[visit.member] = visited(visit, describe)
            finished = {visit.member: Finished(entry, visit.value)}
            self.shell.post(partial(self.finished.update, finished))
        return entries

    def _ended(self, outcome: object) -> None:
        self.running = self.writing = False
        if isinstance(outcome, KeypadError):
            self.error = str(outcome)


class ApplyRun(PlantRun):
    """Plans, waits for the one answer with the drives that need it kept fed, and then writes."""

    def __init__(self, shell: "KeypadApp", plant: Plant, options: OpenOptions) -> None:
        super().__init__(shell, plant, "Apply")
        self.options = options
        self.pending: list[Member] = []
        self.question = ""  # set once every plan is made
        self.remark = "Nothing was written."
        self._agreed = threading.Event()

    def plan(self, on_planned: Callable[[], None]) -> None:
        self._start(partial(self._run, on_planned))

    def plan_of(self, member: Member) -> Plan | None:
        value = self.finished[member].value if member in self.finished else None
        return value if isinstance(value, Plan) else None

    @property
    def ready(self) -> bool:
        waiting = self.running and not (self.writing or self.errand.stopped())
        return waiting and bool(self.pending) and not self.options.read_only

    def agree(self) -> None:
        assert self.ready
        self.writing, self.remark = True, ""
        for member in self.pending:
            del self.finished[member]
        self._agreed.set()

    def _run(self, on_planned: Callable[[], None]) -> None:
        stopped = self.errand.stopped

        def ask(pending: list[Member], question: str) -> None:
            self.pending, self.question = pending, question
            on_planned()

        with PlantApply(self.plant, self.options, PlanOptions()) as job:
            self._collect(job.plan(stopped), planned)
            self.shell.post(partial(ask, job.pending, job.question))
            if not job.pending or self.options.read_only:
                return
            while not (self._agreed.wait(_ANSWER_POLL) or stopped()):
                pass
            if self._agreed.is_set():
                entries = self._collect(job.apply(stopped, self._writes), applied)
                lines = [f"  {heading(m)}: {entries[m].summary}" for m in job.pending]
                lead = f"The screen ended during the apply of {self.plant.folder}. See keypad log."
                self.errand.parting_word = "\n".join([lead, *lines])

    def _writes(self, member: Member, row: Row) -> None:
        if row.active:
            self._doing(member, f"writing {row.key}" if row.change else f"{row.key}…")
