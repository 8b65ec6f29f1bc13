"""The differences from another target. Their rows can be staged."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from keypad_tui.jobs.compare import Comparison, Difference
from keypad_tui.model.codes import counted
from keypad_tui.panel.staging import edit_for
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.screens.review.screen import review_staged
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.table import Cells, Column, Table
from keypad_tui.tui.widgets.text import CAUTION, FAINT, TextBlock, lines, plain_line, tail


class CompareScreen(Page):
    DEFAULT_CSS = "CompareScreen #remarks { border-top: solid $border-blurred; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "stage_row", "Stage or unstage", priority=True),
        Binding("s", "stage_all", "Stage all"),
        Binding("a", "review", "Review"),
    ]

    def __init__(self, session: DriveSession, comparison: Comparison) -> None:
        super().__init__(session.host)
        self.session = session
        self.comparison = comparison
        found = counted(len(comparison.differences), "difference")
        self.heading = f"{found} in {counted(comparison.parameters, 'parameter')}"
        self._table = Table()
        self._remarks = TextBlock(id="remarks")

    def compose_body(self) -> ComposeResult:
        yield from (self._table, self._remarks)

    def _is_staged(self, difference: Difference) -> bool:
        word = self.session.data.staged.words.get(difference.parameter.code)
        return word is not None and word == difference.b.raw

    def _cells(self, difference: Difference) -> Cells:
        parameter, staged = difference.parameter, self._is_staged(difference)
        code = f"*{parameter.code}" if staged else f" {parameter.code}"
        texts = (code, parameter.title, difference.a.text, difference.b.text)
        cells = [plain_line(text, CAUTION if staged else "") for text in texts]
        return [*cells, plain_line(parameter.evidence.mark, FAINT)]

    def update_body(self) -> None:
        comparison, differences = self.comparison, self.comparison.differences
        titles = (" Code", "Name", "Here", tail(comparison.b, 22), "")
        self._table.show(list(map(Column, titles)), list(map(self._cells, differences)))
        staged = sum(map(self._is_staged, differences))
        summary = f"{staged} staged (*). Staging a row takes the value on the right."
        if not differences:
            summary = f"It matches {comparison.b}."
        self._remarks.show(lines([*comparison.remarks, summary]))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self.comparison.differences) or not action.startswith("stage")

    def on_data_table_row_selected(self) -> None:
        self.action_stage_row()

    def action_stage_row(self) -> None:
        difference = self.comparison.differences[self._table.cursor_row]
        if self._is_staged(difference):
            self.session.data.staged.remove(difference.parameter.code)
        else:
            self._stage([difference])

    def action_stage_all(self) -> None:
        self._stage(self.comparison.differences)

    def _stage(self, differences: Sequence[Difference]) -> None:
        staged = self.session.data.staged
        words = {d.parameter.code: d.b.raw for d in differences if d.b.raw is not None}
        scaled = {d.parameter.code: d.b.text for d in differences if d.parameter.scales}
        edits = [edit_for(staged.after, code, word) for code, word in words.items()]
        # The other side may use another scale, so there the value counts, and not the word.
        staged.add(
            edit._replace(value=scaled[edit.name]) if edit.name in scaled and not edit.raw else edit
            for edit in edits
        )

    def action_review(self) -> None:
        self.close()
        review_staged(self.session)
