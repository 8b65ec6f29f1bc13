"""A plan, and the rows of an apply, as widgets. A plant shows each drive's with them too."""

from collections.abc import Sequence
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalGroup
from textual.widgets import Collapsible

from keypad_tui.jobs.apply.result import Row
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Change, Plan
from keypad_tui.jobs.plan.text import plan_text
from keypad_tui.model.codes import counted
from keypad_tui.tui.widgets.table import Cells, Column, Table
from keypad_tui.tui.widgets.text import (
    ACCENT,
    BAD,
    CAUTION,
    FAINT,
    GOOD,
    STRONG,
    TextBlock,
    lines,
    plain_line,
)

READ_ONLY = "This is open read-only, so the plan cannot be applied."

_CHANGE_COLUMNS = (Column("Code"), Column("Name"), Column("Now"), Column(""), Column("New"))
_EVIDENCE_COLUMN = Column("", 1)


def apply_label(values: int) -> str:
    """A plan with no values still sends a save or a Comm Update."""
    return f"Write {counted(values, 'value')}" if values else "Send"


class _Notes(Collapsible):
    _keep_view = False

    def fold(self, collapsed: bool) -> None:
        """Without the usual scroll to the notes, which would hide the dangers above them."""
        self._keep_view = self._keep_view or collapsed != self.collapsed
        self.collapsed = collapsed

    def scroll_visible(self, *args: Any, **kwargs: Any) -> None:
        if not self._keep_view:
            super().scroll_visible(*args, **kwargs)
        self._keep_view = False


class PlanView(VerticalGroup):
    """What can do harm comes first, then the changes. The notes are folded."""

    DEFAULT_CSS = """
    PlanView #errors, PlanView #dangers {
        border: heavy $error; padding: 0 1;
        border-title-color: $error; border-title-style: bold reverse;
    }
    PlanView #errors { border: round $error; }
    PlanView #remarks, PlanView #warnings { padding-left: 1; }
    PlanView Collapsible { border: none; padding: 0; background: transparent; }
    PlanView Contents { padding: 0 0 0 3; }
    """

    def __init__(self) -> None:
        super().__init__()
        self._errors = TextBlock(id="errors")
        self._dangers = TextBlock(id="dangers")
        self._table = Table(focusable=False, whole=True)
        self._remarks = TextBlock(id="remarks")
        self._warnings = TextBlock(id="warnings")
        self._notes = TextBlock()
        self._folded = _Notes(self._notes, collapsed_symbol="▶", expanded_symbol="▼")
        self._shown: tuple[object, ...] = ()

    def compose(self) -> ComposeResult:
        yield from (self._errors, self._dangers, self._table, self._remarks, self._warnings)
        yield self._folded

    def show(self, plan: Plan, *, most_changes: int, unfolded: bool) -> None:
        if (id(plan), most_changes, unfolded) == self._shown:
            return
        self._shown, self._plan = (id(plan), most_changes, unfolded), plan
        text = plan_text(plan)
        self._errors.show_or_hide(lines(text.errors, BAD), "Cannot be applied")
        self._dangers.show_or_hide(lines(text.dangers, STRONG), "DANGER")
        changes = plan.changes
        listed = changes if unfolded or len(changes) <= most_changes + 1 else changes[:most_changes]
        self._table.display = bool(changes)
        self._table.show([*_CHANGE_COLUMNS, _EVIDENCE_COLUMN], list(map(_change_cells, listed)))
        rest = len(changes) - len(listed)
        more = [plain_line(f"… and {rest} more. v shows all.", STRONG)] if rest else []
        self._remarks.show_or_hide(lines([*more, *text.remarks], ACCENT))
        self._warnings.show_or_hide(lines(("Warning: " + each for each in text.warnings), CAUTION))
        notes = [*text.skipped, *text.notes]
        self._notes.show(lines(notes))
        self._folded.display = bool(notes)
        self._folded.title = counted(len(notes), "note")
        # With no change to show, the notes are all that explains the plan.
        self._folded.fold(bool(changes) and not unfolded)


def _change_cells(change: Change) -> Cells:
    parameter = change.parameter
    new, mark = plain_line(change.new_text, STRONG), plain_line(change.value_evidence.mark, FAINT)
    return change.code, parameter.title, change.old_text, plain_line("→", FAINT), new, mark


class OutcomeView(VerticalGroup):
    DEFAULT_CSS = """
    OutcomeView TextBlock { padding: 1 0 0 1; }
    """

    def __init__(self) -> None:
        super().__init__()
        self._table = Table(focusable=False, whole=True)
        self._details = TextBlock()

    def compose(self) -> ComposeResult:
        yield from (self._table, self._details)

    def show(self, rows: Sequence[Row], *, running: bool) -> None:
        cells = [(_outcome(row, running=running), *_row_cells(row)) for row in rows]
        self._table.show([Column("Result", 12), *_CHANGE_COLUMNS, _EVIDENCE_COLUMN], cells)
        details = (
            plain_line(f"{row.label}: " + row.detail, FAINT if row.outcome.good else BAD)
            for row in rows
            if row.detail
        )
        self._details.show_or_hide(lines(details))


def _row_cells(row: Row) -> Cells:
    return _change_cells(row.change) if row.change else ("", row.label, "", "", "", "")


def _outcome(row: Row, *, running: bool) -> Text:
    if running and row.active:
        return plain_line("▶ at keypad" if row.prompt else "▶ working…", STRONG)
    if running and row.outcome is Outcome.NOT_SENT and not row.detail:
        return plain_line("waiting", FAINT)
    if row.unchecked:
        return plain_line(row.outcome_text, CAUTION)
    if row.outcome is Outcome.DONE and row.change:
        return plain_line("read back", GOOD)
    return plain_line(row.outcome, GOOD if row.outcome.good else BAD)
