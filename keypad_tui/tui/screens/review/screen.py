"""The review screen: nothing reaches a drive or a file without it."""

import time
from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup, VerticalScroll
from textual.widgets import ProgressBar

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.pending import plan_finish
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.plan.text import plan_question, plan_text
from keypad_tui.jobs.undo import plan_undo
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.screens.review.state import Planner, Review
from keypad_tui.tui.screens.review.views import READ_ONLY, OutcomeView, PlanView, apply_label
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.controls import KeyButton
from keypad_tui.tui.widgets.text import (
    BAD,
    CAUTION,
    GOOD,
    STRONG,
    TextBlock,
    lines,
    plain,
    problem_text,
)

_PLACES = {"LIVE": "the LIVE drive", "SIMULATED": "the simulated drive", "OFFLINE": "the project"}
_LINES_AROUND_THE_CHANGES = 17
_HOW_TO_EDIT = "To change a value, press Esc, find its code with /, and press Enter."
_HOW_TO_FINISH = "An earlier apply is not finished. Press a to see what is left."


class ReviewScreen(Page, inherit_bindings=False):
    DEFAULT_CSS = """
    ReviewScreen #scroll { height: 1fr; }
    ReviewScreen #verdict { border-top: solid $border-blurred; max-height: 50%; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "apply", "Apply"),
        Binding("enter", "enter", show=False, priority=True),
        Binding("escape", "leave", "Back"),
        Binding("escape", "stop", "Stop"),
        Binding("q,n", "back", show=False),
        Binding("a", "finish", "Finish this apply"),
        Binding("u", "undo", "Undo this apply"),
        Binding("l", "adjust", "Move values into the limit"),
        Binding("s", "switch_save(False)", "Don't save"),
        Binding("s", "switch_save(True)", "Save too"),
        Binding("o", "switch_address(True)", "Keep its own address"),
        Binding("o", "switch_address(False)", "Take the file's address"),
        Binding("k", "simulate_keypad", "Press the simulated drive's keys"),
        Binding("v", "unfold", "Show all"),
    ]
    AUTO_FOCUS = "#scroll"

    def __init__(
        self,
        session: DriveSession,
        options: PlanOptions | None = None,
        planner: Planner | None = None,
        title: str = "Review",
    ) -> None:
        super().__init__(session.host)
        self.session = session
        self.heading = title
        self.review = Review(session, options or PlanOptions(), planner)
        self._unfolded = False
        self._shown_plan: Plan | None = None
        self._shown_at = 0.0
        self._has_danger = True
        self._enter_refused = False
        self._shows_staged = planner is None
        self._scroll = VerticalScroll(id="scroll")
        self._remarks = TextBlock()
        self._reading = ProgressBar(total=1, show_eta=False)
        self._plan = PlanView()
        self._outcome = OutcomeView()
        self._verdict = TextBlock(id="verdict")
        self._yes = KeyButton("Apply", "y", "primary")
        self._back = KeyButton("Back", "escape")
        self._plan.display = self._outcome.display = self._yes.display = False

    @property
    def writing(self) -> bool:
        return self.review.applying

    def stop_writing(self) -> None:
        self.review.stop_asked = True

    def compose_body(self) -> ComposeResult:
        with self._scroll:
            yield from (self._remarks, self._reading, self._plan, self._outcome)
        yield self._verdict
        yield HorizontalGroup(self._yes, self._back, classes="buttons")

    def update_body(self) -> None:
        review, plan = self.review, self.review.plan
        started = review.applying or review.result is not None
        self._remarks.show_or_hide(lines(map(problem_text, review.remarks)))
        self._reading.display = plan is None and not review.failed
        self._reading.update(progress=review.words_read[0], total=review.words_read[1] or 1)
        self._plan.display, self._outcome.display = bool(plan) and not started, started
        if started:
            self._outcome.show(list(review.rows.values()), running=review.applying)
            self._follow_row()
        elif plan:
            self._show_plan(plan)
        self._verdict.show(self._verdict_text())
        self._yes.display = review.ready
        stop = "Stop waiting" if review.prompt else "Stop after this step"
        self._back.set_label(stop if review.applying else "Back")

    def _show_plan(self, plan: Plan) -> None:
        if plan is not self._shown_plan:
            self._shown_plan, self._shown_at = plan, time.monotonic()
            self._has_danger, self._enter_refused = bool(plan_text(plan).dangers), False
            self._scroll.scroll_home(animate=False)
            self._yes.set_label(apply_label(len(plan.changes)))
            self._yes.variant = "error" if self._has_danger else "primary"
        most = max(self.app.size.height - _LINES_AROUND_THE_CHANGES, 5)
        self._plan.show(plan, most_changes=most, unfolded=self._unfolded)

    def _follow_row(self) -> None:
        row, self.review.row_to_show = self.review.row_to_show, None
        if row is not None:
            self._scroll.scroll_to(y=row - self._scroll.size.height // 2, animate=False)

    def _verdict_text(self) -> Text:
        review, data = self.review, self.session.data
        if result := review.result:
            summary = plain(result.summary, f"{STRONG} {GOOD}" if result.ok else BAD)
            return lines([summary, *result.remarks], CAUTION)
        if review.prompt and not review.stop_asked:
            return plain(review.prompt, f"{STRONG} {CAUTION}")
        if review.applying:
            return plain("Stopping…" if review.stop_asked else "Applying…", STRONG)
        if (plan := review.plan) is None or review.failed:
            return plain("Nothing was written." if review.failed else "Reading…")
        if plan.blocked:
            return plain("This plan cannot be applied. Nothing was written.", BAD)
        if self._only_finishing_is_left():
            return lines([plain("Nothing to change.", STRONG), plain(_HOW_TO_FINISH, CAUTION)])
        if plan.empty:
            return lines([plain("Nothing to change.", STRONG), _HOW_TO_EDIT])
        if data.target.is_list:
            return plain("A list is never changed. Edit it in a spreadsheet.", BAD)
        if data.target.read_only:
            return plain(READ_ONLY, BAD)
        question = plan_question(plan, _PLACES[data.kind])
        if self._has_danger:
            if self._enter_refused:
                return plain(f"Enter does not write this plan. {question} Then press y.", CAUTION)
            question += " Then press y."
        return plain(question, STRONG)

    def _only_finishing_is_left(self) -> bool:
        plan = self.review.plan
        empty = bool(plan and plan.empty) and not self.review.result
        return empty and self._shows_staged and bool(self.session.data.pending.unfinished)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        review, options = self.review, self.review.options
        saves = bool(review.plan and review.plan.save)
        available = {
            "apply": review.ready,
            "leave": not review.applying,
            "stop": review.applying,
            "finish": review.can_finish or self._only_finishing_is_left(),
            "undo": review.can_undo,
            "adjust": bool(review.adjustments),
            "switch_save": review.can_skip_save and parameters != (saves,),
            "switch_address": review.can_keep_address and parameters != (options.skip_address,),
            "unfold": review.waiting,
            "simulate_keypad": bool(review.prompt) and self.session.data.kind == "SIMULATED",
        }
        return available.get(action, True)

    def action_apply(self) -> None:
        if self.review.ready and self.host.keys.answers(self._shown_at):
            self.review.apply()

    def action_enter(self) -> None:
        if self.review.result or self.review.failed:
            if self.host.keys.answers(self._shown_at):
                self.close()
        elif self._has_danger:
            self._enter_refused = True
        else:
            self.action_apply()

    def action_back(self) -> None:
        self.review.stop_asked = True
        if not self.review.applying:
            self.close()

    action_stop = action_leave = action_back

    def action_finish(self) -> None:
        result = self.review.result
        self.close()
        review_finish(self.session, result.journal_id if result else None)

    def action_undo(self) -> None:
        assert self.review.result
        self.close()
        review_undo(self.session, self.review.result.journal_id)

    def action_adjust(self) -> None:
        self.review.stage_adjustments()

    def action_switch_save(self, save: bool) -> None:
        self.review.change_options(self.review.options.with_save(save))

    def action_switch_address(self, keep: bool) -> None:
        self.review.change_options(replace(self.review.options, skip_address=keep))

    def action_simulate_keypad(self) -> None:
        connection = self.session.data.connection
        assert connection and connection.simulation
        press = connection.simulation.drive.update_at_keypad
        self.session.poller.run(press, lambda _: None, self.session.report_error, urgent=True)

    def action_unfold(self) -> None:
        self._unfolded = not self._unfolded


def review_staged(session: DriveSession) -> ReviewScreen:
    return _shown(ReviewScreen(session))


def review_step(session: DriveSession, title: str, options: PlanOptions) -> ReviewScreen:
    """A save or a Comm Update alone. Staged edits stay staged."""

    def planner(_: PlanOptions, progress: Progress) -> Plan:
        return make_plan(session.data.target, [], options, progress)

    return _shown(ReviewScreen(session, options, planner, title))


def review_undo(
    session: DriveSession, journal_id: str | None = None, title: str = "Undo the last apply"
) -> ReviewScreen:
    connection = session.data.connection
    assert connection

    def planner(options: PlanOptions, _: Progress) -> Plan:
        return plan_undo(connection, journal_id, save=options.chosen_save)

    return _shown(ReviewScreen(session, planner=planner, title=title))


def review_finish(session: DriveSession, journal_id: str | None = None) -> ReviewScreen:
    connection = session.data.connection
    assert connection

    def planner(options: PlanOptions, _: Progress) -> Plan:
        return plan_finish(connection, journal_id, save=options.chosen_save)

    return _shown(ReviewScreen(session, planner=planner, title="Finish the last apply"))


def _shown(screen: ReviewScreen) -> ReviewScreen:
    screen.host.show(screen)
    return screen
