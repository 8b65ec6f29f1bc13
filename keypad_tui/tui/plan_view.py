"""A plan, and the rows of an apply, as lines."""

from collections.abc import Iterable, Sequence

from keypad_tui.jobs.apply.result import Row, unstarted
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.model.problems import Level, Problem, errors_in
from keypad_tui.tui.text import (
    ACCENT,
    BAD,
    FAINT,
    GOOD,
    STRONG,
    Line,
    Span,
    columns,
    problem_lines,
    spaced,
    wrap,
)

_OUTCOME_WIDTH = 13


def plan_lines(plan: Plan, remarks: Sequence[Problem], width: int, room: int) -> list[Line]:
    """Where the whole does not fit in `room` lines, the warnings go before the changes."""
    refusals = [Problem(Level.ERROR, refusal) for refusal in plan.refusals]
    errors = problem_lines([*remarks, *refusals, *errors_in(plan.problems)], width)
    rows = unstarted(plan).rows
    texts = _texts(rows, width)
    changes = [[Span(t if row.change else f"then {t}")] for row, t in zip(rows, texts, strict=True)]
    if any(change.parameter.evidence.mark for change in plan.changes):
        changes.append([Span(EVIDENCE_KEY, FAINT)])
    notes = [*plan.compound_changes, *plan.skipped_lines]
    if plan.new_address and plan.new_address.scheme != "sim":
        notes.append(f"The drive moves to {plan.new_address}")
    noted = [line for note in notes for line in wrap(note, width, ACCENT, rest="  ")]
    warnings = problem_lines(_gravest_first(plan), width)
    lines = spaced(errors, changes, noted, warnings)
    return lines if len(lines) <= room else spaced(errors, warnings, changes, noted)


def _gravest_first(plan: Plan) -> list[Problem]:
    starting = {change.code for change in plan.changes if change.parameter.starts_motor}
    others = [problem for problem in plan.problems if problem.level is not Level.ERROR]
    return sorted(others, key=lambda p: (p.level is not Level.WARNING, p.code not in starting))


def _texts(rows: Sequence[Row], width: int) -> list[str]:
    aligned = iter(columns([row.change.cells for row in rows if row.change], width))
    return [next(aligned) if row.change else row.label for row in rows]


def outcome_lines(rows: Iterable[Row], width: int, *, running: bool) -> list[list[Line]]:
    """For each row, its line and those of its detail."""
    rows, indent = list(rows), " " * (_OUTCOME_WIDTH + 2)
    blocks = []
    for row, text in zip(rows, _texts(rows, width - _OUTCOME_WIDTH), strict=True):
        outcome, style = _outcome(row, running=running)
        detail = wrap(
            row.detail, width, FAINT if row.outcome.good else BAD, first=indent, rest=indent
        )
        line = [Span(outcome.ljust(_OUTCOME_WIDTH), style), Span(text)]
        blocks.append([line, *(detail if row.detail else ())])
    return blocks


def _outcome(row: Row, *, running: bool) -> tuple[str, str]:
    if running and row.active:
        return "▶ working…", STRONG
    if running and row.outcome is Outcome.NOT_SENT and not row.detail:
        return "waiting", FAINT
    if row.outcome is Outcome.DONE and row.change:
        return "read back", GOOD
    return row.outcome, GOOD if row.outcome.good else BAD
