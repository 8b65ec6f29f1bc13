"""One review from planning to its result, apart from how it is drawn."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.keypad_wait import UNTIL_CANCELLED
from keypad_tui.jobs.apply.result import Result, Row, unstarted
from keypad_tui.jobs.apply.stale import reason_to_replan
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.values.consequences import adjustments
from keypad_tui.panel.staging import edit_for
from keypad_tui.tui.session import DriveSession

Planner = Callable[[PlanOptions, Progress], Plan]


class Review:
    """Without a `planner`, this reviews the staged edits."""

    def __init__(
        self, session: DriveSession, options: PlanOptions, planner: Planner | None
    ) -> None:
        self.options = options
        self.plan: Plan | None = None
        self.result: Result | None = None
        self.rows: dict[str, Row] = {}
        self.remarks: list[Problem] = []
        self.failed = self.applying = self.stop_asked = False
        self.words_read = (0, 0)  # done and total, while it plans
        self.row_to_show: int | None = None
        self._session = session
        self._planner = planner
        self._make_plan()

    def change_options(self, options: PlanOptions) -> None:
        self.options = options
        self._make_plan()

    def _make_plan(self) -> None:
        data, poller, options = self._session.data, self._session.poller, self.options
        edits = list(data.staged.edits)
        planner = self._planner or (lambda how, read: make_plan(data.target, edits, how, read))
        progress = poller.progress(self._count_read, lambda: self.stop_asked)
        self.plan, self.rows, self.words_read = None, {}, (0, 0)
        poller.run(lambda: planner(options, progress), self._planned, self._failed)

    def _count_read(self, done: int, total: int) -> None:
        self.words_read = done, total

    def _planned(self, plan: Plan) -> None:
        data, self.plan = self._session.data, plan
        held_already = plan.empty and not (self._planner or plan.blocked or plan.skipped)
        if held_already and data.staged.edits:
            data.take_written(dict(plan.before.words))
        self.rows = {row.key: row for row in unstarted(plan).rows}

    def _failed(self, error: KeypadError) -> None:
        data, self.applying = self._session.data, False
        if reason := reason_to_replan(error):
            try:
                data.values.read_file_again()
            except KeypadError as unreadable:
                error = unreadable
            else:
                self.remarks = [Problem(Level.WARNING, reason)]
                self._make_plan()
                return
        self.failed = True
        self.remarks = [Problem(Level.ERROR, str(error))]

    @property
    def waiting(self) -> bool:
        """There is a plan, and nothing has been done with it."""
        return self.plan is not None and not (self.applying or self.result or self.failed)

    @property
    def ready(self) -> bool:
        plan, read_only = self.plan, self._session.data.target.read_only
        return self.waiting and plan is not None and not (plan.empty or plan.blocked or read_only)

    def apply(self) -> None:
        plan, poller, target = self.plan, self._session.poller, self._session.data.target
        assert plan
        self.applying, self.remarks = True, []

        def report(row: Row) -> None:
            poller.post(partial(self._progressed, replace(row)))

        def cancelled() -> bool:
            poller.worker.run_urgent()
            return self.stop_asked or poller.closing

        # The screen's own polls go on while it waits, as they watch an armed drive too.
        wait = UNTIL_CANCELLED._replace(keep_alive=partial(poller.progress(lambda *_: None), 0, 1))
        job = partial(apply_plan, target, plan, report, cancelled, wait)
        poller.run(job, self._applied, self._failed)

    @property
    def prompt(self) -> str:
        """What somebody must do at the drive now, if anything."""
        rows = self.rows.values() if self.applying else ()
        return next((row.prompt for row in rows if row.prompt), "")

    def _progressed(self, row: Row) -> None:
        self.rows[row.key] = row
        self.row_to_show = list(self.rows).index(row.key)

    def _applied(self, result: Result) -> None:
        self.applying, self.result = False, result
        self.rows = {str(index): row for index, row in enumerate(result.rows)}
        failures = (index for index, row in enumerate(result.rows) if not row.passable)
        self.row_to_show = next(failures, len(result.rows) - 1)
        done = (row for row in result.writes if row.outcome is Outcome.DONE)
        self._session.data.take_written({row.key: row.change.new for row in done if row.change})
        self._session.check_pending()
        self._session.poller.read_everything()
        self._session.remember()

    @property
    def adjustments(self) -> dict[str, int]:
        """Values that the plan leaves outside a limit, and that could be staged too."""
        plan = self.plan
        if not (plan and self.ready) or self._planner:
            return {}
        return adjustments(plan.after, plan.words)

    def stage_adjustments(self) -> None:
        assert self.plan
        after, moves = self.plan.after, self.adjustments
        self._session.data.staged.add(edit_for(after, code, word) for code, word in moves.items())
        self._make_plan()

    @property
    def can_skip_save(self) -> bool:
        return bool(
            self.ready and self._session.data.target.live and self.plan and self.plan.changes
        )

    @property
    def can_keep_address(self) -> bool:
        """For cloning: a file made on another drive would give this one the same address."""
        plan = self.plan
        if not (plan and plan.from_file and self.waiting):
            return False
        return self.options.skip_address or any(c.parameter.unique for c in plan.changes)

    @property
    def can_finish(self) -> bool:
        unfinished = self._session.data.pending.journal_id
        return bool(unfinished and self.result and self.result.journal_id == unfinished)

    @property
    def can_undo(self) -> bool:
        result = self.result
        return bool(result and result.journal_id and result.writes and result.changed)
