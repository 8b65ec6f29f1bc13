"""The plan, the question, and then each step of the apply as it happens."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.result import Result, Row, unstarted
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.pending import plan_finish
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.jobs.undo import plan_undo
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import ChangedOnDisk, KeypadError, StalePlan
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.values.consequences import adjustments
from keypad_tui.panel.staging import edit_for
from keypad_tui.tui.page import Hints, ScrollPage
from keypad_tui.tui.plan_view import outcome_lines, plan_lines
from keypad_tui.tui.text import (
    BAD,
    GOOD,
    PLAIN,
    STAGED,
    STRONG,
    Line,
    Span,
    paragraphs,
    problem_lines,
    progress_bar,
    wrap,
)

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

Planner = Callable[[PlanOptions, Progress], Plan]
# A key that is doubled or held, from the screen before, must not apply a plan that nobody has read.
# This is longer than a keyboard's usual wait before it repeats, 0.66 s on X11.
BOUNCE = 0.75
_PLACES = {"LIVE": "the LIVE drive", "SIMULATED": "the simulated drive", "OFFLINE": "the project"}
_FILE_CHANGED = (
    "The file changed on disk, so nothing was written. This plan is for it as it is now."
)


class ReviewScreen(ScrollPage):
    """Without a `planner`, this reviews the staged edits."""

    def __init__(
        self,
        bench: "Bench",
        options: PlanOptions = PlanOptions(),  # noqa: B008  # frozen
        planner: Planner | None = None,
        title: str = "Review",
    ) -> None:
        super().__init__()
        self.bench = bench
        self.options = options
        self.planner = planner
        self.heading = title
        self.plan: Plan | None = None
        self.result: Result | None = None
        self.rows: dict[str, Row] = {}
        self.remarks: list[Problem] = []
        self.failed = False
        self.applying = False
        self._stop_asked = False
        self._followed: int | None = None  # the row to scroll to
        self._read: tuple[int, int] | None = None
        self._way_back = "Back to the keypad" if bench.shell.on_keypad else "Back"
        self._make_plan()

    def _make_plan(self) -> None:
        desk, runner, options = self.bench.desk, self.bench.runner, self.options
        edits = list(desk.staging.edits)
        planner = self.planner or (
            lambda how, progress: make_plan(desk.target, edits, how, progress)
        )
        progress = runner.progress(
            lambda *count: setattr(self, "_read", count), lambda: self._stop_asked
        )
        self.plan, self.rows, self._read = None, {}, None
        runner.run(lambda: planner(options, progress), self._planned, self._failed)

    def _planned(self, plan: Plan) -> None:
        self.plan = plan
        held_already = plan.empty and not (self.planner or plan.blocked or plan.skipped)
        if held_already and self.bench.desk.staging.edits:
            self.bench.desk.settle(dict(plan.before.words))
        self.rows = {row.key: row for row in unstarted(plan).rows}

    def _failed(self, error: KeypadError) -> None:
        self.applying = False
        if isinstance(error, StalePlan | ChangedOnDisk):
            live = self.bench.desk.target.live
            try:
                self.bench.desk.read_file_again()
            except KeypadError as unreadable:
                error = unreadable
            else:
                self.remarks = [Problem(Level.WARNING, str(error) if live else _FILE_CHANGED)]
                self._make_plan()
                return
        self.failed = True
        self.remarks = [Problem(Level.ERROR, line) for line in str(error).split("\n")]
        self.top = 0

    @property
    def writing(self) -> bool:
        return self.applying

    @property
    def ready(self) -> bool:
        plan = self.plan
        idle = not (self.applying or self.result or self.failed or self.bench.desk.target.read_only)
        return idle and plan is not None and not plan.empty and not plan.blocked

    def _apply(self) -> None:
        plan, runner = self.plan, self.bench.runner
        assert plan
        self.applying, self.remarks, self.top = True, [], 0

        def report(row: Row) -> None:
            runner.post(partial(self._progressed, replace(row)))

        def cancelled() -> bool:
            runner.worker.run_urgent()
            return self._stop_asked or runner.closing

        target = self.bench.desk.target
        runner.run(lambda: apply_plan(target, plan, report, cancelled), self._applied, self._failed)

    def _progressed(self, row: Row) -> None:
        self.rows[row.key] = row
        self._followed = list(self.rows).index(row.key)

    def _applied(self, result: Result) -> None:
        self.applying, self.result = False, result
        self.rows = {f"{index}": row for index, row in enumerate(result.rows)}
        failures = (index for index, row in enumerate(result.rows) if not row.passable)
        self._followed = next(failures, len(result.rows) - 1)
        written = {
            r.key: r.change.new for r in result.writes if r.change and r.outcome is Outcome.DONE
        }
        self.bench.desk.settle(written)
        self.bench.check_pending()
        self.bench.runner.read_everything()
        self.bench.remember()

    def _adjustments(self) -> dict[str, int]:
        plan = self.plan
        return (
            adjustments(plan.after, plan.words) if plan and self.ready and not self.planner else {}
        )

    def pressed(self, key: str, character: str) -> None:
        if key in ("enter", "y") and self.bench.shell.repeat_gap < BOUNCE:
            return
        if self.applying and key in ("escape", "ctrl+c", "ctrl+q", "q"):
            self._stop_asked = True
        elif self.ready and key in ("enter", "y"):
            self._apply()
        elif self.ready and key == "s" and self._can_skip_save:
            self.options = self.options.with_save(not self._saves)
            self._make_plan()
        elif key == "o" and self._can_keep_address:
            self.options = replace(self.options, skip_address=not self.options.skip_address)
            self._make_plan()
        elif key == "l" and self.plan and (moves := self._adjustments()):
            self.bench.desk.stage(
                edit_for(self.plan.after, code, word) for code, word in moves.items()
            )
            self._make_plan()
        elif key == "a" and self._can_finish:
            assert self.result
            self.leave()
            review_finish(self.bench, self.result.journal_id)
        elif key == "u" and self._can_undo:
            assert self.result
            self.leave()
            review_undo(self.bench, self.result.journal_id)
        elif key in ("escape", "q", "n") or (key == "enter" and (self.result or self.failed)):
            self._stop_asked = True
            self.leave()
        else:
            super().pressed(key, character)

    @property
    def _can_skip_save(self) -> bool:
        return bool(self.bench.desk.target.live and self.plan and self.plan.changes)

    @property
    def _saves(self) -> bool:
        return bool(self.plan and self.plan.save)

    @property
    def _can_finish(self) -> bool:
        result = self.result
        return bool(result and result.journal_id == self.bench.desk.pending.journal_id != "")

    @property
    def _can_keep_address(self) -> bool:
        """For cloning: a file made on another drive would give this one the same address."""
        plan = self.plan
        if not (plan and plan.from_file) or self.applying or self.result:
            return False
        return self.options.skip_address or any(c.parameter.unique for c in plan.changes)

    @property
    def _can_undo(self) -> bool:
        result = self.result
        return bool(result and result.journal_id and result.writes and result.changed)

    def hints(self) -> Hints:
        if self.applying:
            return [("Esc", "Stopping…" if self._stop_asked else "Stop after this step")]
        if self.result:
            hints = [("Enter", self._way_back)]
            if self._can_finish:
                hints.append(("a", "Finish this apply"))
            if self._can_undo:
                hints.append(("u", "Undo this apply"))
            return hints
        label = "Take the file's address" if self.options.skip_address else "Keep its own address"
        address = [("o", label)] * self._can_keep_address
        if not self.ready:
            return [*address, ("↑↓", "Scroll"), ("Esc", "Back")]
        live = self.bench.desk.target.live
        hints = [("Enter", "Apply" if live else "Save the project"), ("Esc", "Back")]
        if moves := self._adjustments():
            hints.append(("l", f"Limit {len(moves)} more"))
        save = [("s", "Don't save" if self._saves else "Save too")] * self._can_skip_save
        return [*hints, *address, *save, ("↑↓", "Scroll")]

    def content(self, width: int) -> list[Line]:
        if self.applying or self.result:
            blocks = outcome_lines(self.rows.values(), width, running=self.applying)
            if self._followed is not None:
                self.keep_in_view = sum(map(len, blocks[: self._followed + 1])) - 1
                self._followed = None
            return [line for block in blocks for line in block]
        if self.plan:
            return plan_lines(self.plan, self.remarks, width, self.room)
        waiting = progress_bar(*self._read, 40) if self._read else [Span("Reading…")]
        return problem_lines(self.remarks, width) + [waiting] * (not self.failed)

    def pinned(self, width: int) -> list[Line]:
        if result := self.result:
            summary = wrap(result.summary, width, f"{STRONG} {GOOD}" if result.ok else BAD)
            return summary + paragraphs(result.remarks, width, STAGED)
        question, style = self._question()
        return wrap(question, width, style)

    def _question(self) -> tuple[str, str]:
        plan, desk = self.plan, self.bench.desk
        if self.applying:
            return "Applying…", STRONG
        if plan is None or self.failed:
            return "Nothing was written." * self.failed, PLAIN
        if plan.blocked:
            return "This plan cannot be applied. Nothing was written.", BAD
        if plan.empty:
            return "Nothing to change.", STRONG
        if isinstance(desk.target, ProjectTarget) and desk.target.is_list:
            return "A list is never changed. Make a project of it with keypad new --from.", BAD
        if desk.target.read_only:
            return "This is open read-only, so the plan cannot be applied.", BAD
        warnings = sum(problem.level is Level.WARNING for problem in plan.problems)
        what = f"Write {counted(len(plan.changes), 'value')} to" if plan.changes else "Send this to"
        mind = {0: "", 1: " Mind the warning."}.get(warnings, f" Mind the {warnings} warnings.")
        return f"{what} {_PLACES[desk.kind]}?{mind}", STRONG


def review_step(bench: "Bench", title: str, options: PlanOptions) -> None:
    """A save or a Comm Update alone. Staged edits stay staged."""

    def planner(_: PlanOptions, progress: Progress) -> Plan:
        return make_plan(bench.desk.target, [], options, progress)

    bench.shell.show(ReviewScreen(bench, options, planner, title))


def review_undo(bench: "Bench", journal_id: str | None = None) -> None:
    connection = bench.desk.connection
    assert connection

    def planner(options: PlanOptions, _: Progress) -> Plan:
        return plan_undo(connection, journal_id, save=options.chosen_save)

    bench.shell.show(ReviewScreen(bench, planner=planner, title="Undo the last apply"))


def review_finish(bench: "Bench", journal_id: str | None = None) -> None:
    connection = bench.desk.connection
    assert connection

    def planner(options: PlanOptions, _: Progress) -> Plan:
        return plan_finish(connection, journal_id, save=options.chosen_save)

    bench.shell.show(ReviewScreen(bench, planner=planner, title="Finish the last apply"))
