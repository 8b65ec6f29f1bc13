"""What the pages of a plant share: the header, and one drive's details as lines."""

from textual.app import ComposeResult

from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plant.entries import Entry
from keypad_tui.model.errors import Exit
from keypad_tui.tui.lines import Lines
from keypad_tui.tui.page import Page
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
    tail,
    width_of,
)
from keypad_tui.tui.tools.blocks import table
from keypad_tui.tui.tools.findings import diagnosis_lines
from keypad_tui.tui.tools.plant_run import Finished, PlantRun


class PlantPage(Page):
    run: PlantRun

    def compose(self) -> ComposeResult:
        _, *below_the_header = super().compose()
        yield Lines(self._draw_header, id="header")
        yield from below_the_header

    def _draw_header(self, width: int, _: int) -> list[Line]:
        read_only = "read-only " * self.shell.settings.read_only
        left = [Span(" PLANT ", "bold reverse"), Span(f" {read_only}", STRONG)]
        right = [Span(" WRITING ", f"{BAD} reverse")] * self.run.writing
        room = width - width_of(left + right)
        folder = Span(tail(str(self.run.plant.folder), room - 1), STRONG)
        return [[*left, folder, Span(" " * (room - width_of([folder]))), *right]]


def result_style(entry: Entry) -> str:
    return {Exit.OK: GOOD, Exit.DIFFERENT: STAGED}.get(entry.exit_code, BAD)


def detail_lines(finished: Finished, width: int, room: int) -> list[Line]:
    entry, value = finished
    if isinstance(value, Diagnosis):
        return diagnosis_lines(value, width)
    if isinstance(value, list):
        return problem_lines(value, width)
    if isinstance(value, Plan):
        return plan_lines(value, [], width, room)
    if isinstance(value, Result):
        blocks = outcome_lines(value.rows, width, running=False)
        advice = paragraphs(value.remarks, width, STAGED)
        return [line for block in blocks for line in block] + advice
    style = BAD if "error" in entry.document else PLAIN
    return table(entry.table, width) + paragraphs(entry.lines, width, style)
