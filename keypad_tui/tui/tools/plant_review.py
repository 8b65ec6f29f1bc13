"""The one plan for all the drives of a plant, and the one question."""

import time

from keypad_tui.jobs.plant.entries import heading
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import Exit
from keypad_tui.model.problems import Level
from keypad_tui.tui import review_screen
from keypad_tui.tui.page import Hints, ScrollPage
from keypad_tui.tui.text import BAD, STRONG, Line, Span, progress_bar, wrap
from keypad_tui.tui.tools.plant_page import PlantPage, detail_lines, result_style
from keypad_tui.tui.tools.plant_run import ApplyRun


class PlantReview(PlantPage, ScrollPage):
    heading = "Review the plan for all drives"
    run: ApplyRun

    def __init__(self, run: ApplyRun) -> None:
        super().__init__()
        self.run = run
        self._quiet_since = 0.0
        run.plan(self._rest)

    def _rest(self) -> None:
        """A key that was doubled, held, or pressed just as the plan came up must not apply it."""
        self._quiet_since = time.monotonic()

    def content(self, width: int) -> list[Line]:
        run = self.run
        if run.error:
            return wrap(run.error, width, BAD)
        if not run.question:
            done, total = len(run.finished), len(run.plant.members)
            return [[Span("Reading the drives…")], progress_bar(done, total, width - 14)]
        lines: list[Line] = []
        # The drives that would be written to come first, and those with nothing to say last.
        shown = [member for member in run.plant.members if member in run.finished]
        for member in sorted(
            shown, key=lambda m: (m not in run.pending, not run.finished[m].entry.exit_code)
        ):
            entry = run.finished[member].entry
            lines += wrap(f"{heading(member)}: {entry.summary}", width, result_style(entry))
            details = detail_lines(run.finished[member], width - 2, self.room - len(lines))
            if member in run.pending:
                details[:0] = wrap(f"at {member.link}", width - 2)
            lines += [[Span("  "), *line] for line in details] + [[]] * bool(details)
        return lines

    def pinned(self, width: int) -> list[Line]:
        run = self.run
        if not run.question:
            return []
        failed = sum(
            bool(finished.entry.exit_code is not Exit.OK and member not in run.pending)
            for member, finished in run.finished.items()
        )
        left_out = f" Left out: {counted(failed, 'drive')}." * bool(failed)
        if not run.pending:
            text = "There is nothing that can be written." if failed else "Nothing to change."
            return wrap(text + left_out, width, BAD if failed else STRONG)
        if run.options.read_only:
            return wrap("This is open read-only, so the plan cannot be applied.", width, BAD)
        plans = filter(None, map(run.plan_of, run.pending))
        warnings = sum(each.level is Level.WARNING for plan in plans for each in plan.problems)
        mind = f" Mind the {counted(warnings, 'warning')}." * bool(warnings)
        return wrap(run.question + mind + left_out, width, STRONG)

    def hints(self) -> Hints:
        return [*[("Enter", "Apply")] * self.run.ready, ("Esc", "Back"), ("↑↓", "Scroll")]

    def pressed(self, key: str, character: str) -> None:
        if key in ("enter", "y"):
            bounced = time.monotonic() - self._quiet_since < review_screen.BOUNCE
            self._rest()
            if self.run.ready and not bounced:
                self.run.agree()
                self.leave()
        elif key in ("escape", "q", "n"):
            if not self.run.question or self.run.ready:
                self.run.errand.stop()
            self.leave()
        else:
            super().pressed(key, character)
