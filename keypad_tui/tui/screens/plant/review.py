"""The one plan for all the drives of a plant, and the one question."""

from dataclasses import replace
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup, VerticalGroup, VerticalScroll
from textual.widgets import ProgressBar, Static

from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plant import PlantDrive
from keypad_tui.jobs.plant.reports import heading
from keypad_tui.model.codes import counted
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.screens.plant.run import ApplyRun
from keypad_tui.tui.screens.plant.texts import plant_line, result_style, result_text
from keypad_tui.tui.screens.review.views import READ_ONLY, PlanView, apply_label
from keypad_tui.tui.widgets.controls import KeyButton
from keypad_tui.tui.widgets.details import paragraphs
from keypad_tui.tui.widgets.text import BAD, FAINT, STRONG, TextBlock, lines, plain, plain_line

# Widgets for each of a hundred plans would take many seconds, so further plans are plain text.
_MOST_PLAN_VIEWS = 12
_MOST_CHANGES = 8


class _DrivePlan(VerticalGroup):
    DEFAULT_CSS = "_DrivePlan { margin-bottom: 1; }"

    def __init__(self, title: Text, plan: Plan) -> None:
        super().__init__()
        self._title, self._plan, self._view = title, plan, PlanView()
        self._unfolded = False

    def compose(self) -> ComposeResult:
        yield from (TextBlock(self._title), self._view)

    def on_mount(self) -> None:
        self.show(unfolded=self._unfolded)

    def show(self, *, unfolded: bool) -> None:
        self._unfolded = unfolded
        if self._view.is_mounted:
            self._view.show(self._plan, most_changes=_MOST_CHANGES, unfolded=unfolded)


class PlantReview(Page, inherit_bindings=False):
    DEFAULT_CSS = """
    PlantReview #scroll { height: 1fr; }
    PlantReview #dangerous {
        border: heavy $error; padding: 0 1;
        border-title-color: $error; border-title-style: bold reverse;
    }
    PlantReview #verdict { border-top: solid $border-blurred; max-height: 50%; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "apply", "Apply"),
        Binding("enter", "enter", show=False, priority=True),
        Binding("escape", "back", "Back"),
        Binding("q,n", "back", show=False),
        Binding("s", "switch_save(False)", "Don't save"),
        Binding("s", "switch_save(True)", "Save too"),
        Binding("o", "switch_address(True)", "Keep their own addresses"),
        Binding("o", "switch_address(False)", "Take the files' addresses"),
        Binding("v", "unfold", "Show all"),
    ]
    AUTO_FOCUS = "#scroll"
    heading = "Review the plan for all drives"

    def __init__(self, run: ApplyRun) -> None:
        super().__init__(run.host)
        self.run = run
        self._unfolded = False
        self._shown_at = 0.0
        self._views: list[_DrivePlan] = []
        self._scroll = VerticalScroll(id="scroll")
        self._reading = ProgressBar(total=len(run.plant.drives), show_eta=False)
        self._dangerous = TextBlock(id="dangerous")
        self._plans = VerticalGroup()
        self._others = Static(markup=False)
        self._verdict = TextBlock(id="verdict")
        self._yes = KeyButton("Apply", "y", "primary")
        self._yes.display = self._dangerous.display = False

    def status_text(self, width: int) -> Text:
        return plant_line(self.run, width)

    def compose_body(self) -> ComposeResult:
        with self._scroll:
            yield from (self._reading, self._dangerous, self._plans, self._others)
        yield self._verdict
        yield HorizontalGroup(self._yes, KeyButton("Back", "escape"), classes="buttons")

    def update_body(self) -> None:
        run = self.run
        self._reading.display = run.running and not run.question
        self._reading.update(progress=len(run.finished))
        self._plans.display = self._others.display = bool(run.question)
        if run.waiting and run.asked_at != self._shown_at:
            self._shown_at = run.asked_at
            self._show_plans()
        for view in self._views:
            view.show(unfolded=self._unfolded)
        # A single drive's own box is at the top already.
        names = ", ".join(drive.name for drive in run.dangerous)
        several = f"Read the dangers of each of these drives below: {names}."
        self._dangerous.show_or_hide(several if len(run.dangerous) > 1 else "", "DANGER")
        self._verdict.show(self._verdict_text())
        self._yes.display = run.ready

    def _show_plans(self) -> None:
        """Dangers come first, then the other drives to write to, and then those left out."""
        run = self.run

        def place(drive: PlantDrive) -> tuple[bool, ...]:
            in_order = not run.finished[drive].report.exit_code
            return drive not in run.dangerous, drive not in run.pending, in_order

        drives = sorted((drive for drive in run.plant.drives if drive in run.finished), key=place)
        first = drives[: min(len(run.pending), _MOST_PLAN_VIEWS)]
        self._views = [_DrivePlan(self._title(drive), run.pending[drive]) for drive in first]
        self._plans.remove_children()
        self._plans.mount_all(self._views)
        others = [
            part
            for drive in drives[len(first) :]
            for part in (self._title(drive), result_text(run.finished[drive]))
        ]
        self._others.update(paragraphs(*others))
        self._scroll.scroll_home(animate=False)
        values = sum(len(plan.changes) for plan in run.pending.values())
        self._yes.set_label(apply_label(values))
        self._yes.variant = "error" if run.dangerous else "primary"

    def _title(self, drive: PlantDrive) -> Text:
        report = self.run.finished[drive].report
        title = plain_line(f"{heading(drive)}: {report.summary}", f"bold {result_style(report)}")
        if drive in self.run.pending:
            title.append(plain_line(f"  at {drive.link}", FAINT))
        return title

    def _verdict_text(self) -> Text:
        run = self.run
        if run.error:
            return plain(run.error, BAD)
        if not run.question:
            return plain("Reading the drives…")
        failed = sum(
            bool(finished.report.exit_code) and drive not in run.pending
            for drive, finished in run.finished.items()
        )
        left_out = f" Left out: {counted(failed, 'drive')}." if failed else ""
        if failed and not run.pending:
            return plain(f"There is nothing that can be written.{left_out}", BAD)
        if not run.pending:
            return plain("Nothing to change.", STRONG)
        if run.options.read_only:
            return plain(READ_ONLY, BAD)
        key = "There is a danger, so only y applies it." if run.dangerous else ""
        return lines([run.question + left_out, key], STRONG)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        run, options = self.run, self.run.plan_options
        if action == "switch_address":
            offered = run.waiting and (options.skip_address or self._sets_an_address())
            return offered and parameters != (options.skip_address,)
        available = {
            "apply": run.ready,
            "switch_save": run.ready and parameters != (options.save,),
            "unfold": run.waiting and bool(run.pending),
        }
        return available.get(action, True)

    def _sets_an_address(self) -> bool:
        """Blocked plans count too, since two files with one address block theirs."""
        plans = (each.value for each in self.run.finished.values() if isinstance(each.value, Plan))
        return any(change.parameter.unique for plan in plans for change in plan.changes)

    def action_apply(self) -> None:
        if self.run.ready and self.host.keys.answers(self.run.asked_at):
            self.run.agree()
            self.close()

    def action_enter(self) -> None:
        if not self.run.dangerous:
            self.action_apply()

    def action_back(self) -> None:
        self.run.job.stop()
        self.close()

    def action_switch_save(self, save: bool) -> None:
        self.run.change_options(replace(self.run.plan_options, save=save))

    def action_switch_address(self, keep: bool) -> None:
        self.run.change_options(replace(self.run.plan_options, skip_address=keep))

    def action_unfold(self) -> None:
        self._unfolded = not self._unfolded
