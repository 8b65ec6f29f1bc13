"""What earlier applies have left open on a drive, and the plan that finishes one of them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from keypad_tui.jobs.journal.entries import JournalEntry, Write, find_entry
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.plan.unfinished import Leftover, leftovers
from keypad_tui.jobs.plan.unsaved import unsaved_writes
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.undo import plan_undo
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput, LinkError
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.values.edits import Edit


class Pending(NamedTuple):
    unfinished: tuple[Leftover, ...] = ()  # oldest first
    unsaved: tuple[Write, ...] = ()

    @property
    def mark(self) -> str:
        """A word or two for a status line. Empty where nothing is open."""
        if any(leftover.half_written for leftover in self.unfinished):
            return "HALF WRITTEN"
        if self.unfinished:
            return "UNFINISHED"
        return "NOT SAVED" if self.unsaved else ""

    @property
    def save_refused(self) -> bool:
        return any(
            "save" in leftover.pending_steps and leftover.entry.steps.get("save") is Outcome.REFUSED
            for leftover in self.unfinished
        )

    @property
    def journal_id(self) -> str:
        """The newest unfinished apply, for `plan_finish` and `plan_undo`. Empty if none."""
        return self.unfinished[-1].entry.id if self.unfinished else ""


def pending_work(connection: Connection, *, read: bool = True) -> Pending:
    """This reads from the drive only the codes that the journal has doubts about.

    Without `read`, or if the link fails, the journal alone tells what is unfinished.
    """
    if read:
        with suppress(LinkError):
            return Pending(_unsettled(leftovers(connection)), tuple(unsaved_writes(connection)))
    return Pending(_unsettled(leftovers(connection, read=False)))


def _unsettled(found: list[Leftover]) -> tuple[Leftover, ...]:
    return tuple(leftover for leftover in found if not leftover.settled)


def plan_finish(
    connection: Connection, journal_id: str | None = None, *, save: bool | None = None
) -> Plan:
    """The plan that completes the last unfinished apply on this drive, or the one named.

    By default it saves if that apply was meant to.
    """
    entry = _unfinished_entry(connection, journal_id)
    if entry.undoes:
        plan = plan_undo(connection, entry.undoes, save=_saves(entry, save))
        return replace(plan, finishes=entry.id)
    words = entry.paused | entry.later | {code: write.new for code, write in entry.writes.items()}
    edits = [Edit(code, word, raw=True) for code, word in words.items()]
    plan = make_plan(connection, edits, PlanOptions(save=_saves(entry, save)))
    # The apply itself only expected that these codes would appear.
    skipped = [each._replace(matters=each.code in entry.writes) for each in plan.skipped]
    plan = replace(plan, finishes=entry.id, from_file=entry.from_file, skipped=skipped)
    plan = plan.with_problems_first(Problem(Level.NOTE, f"This finishes the {entry.title}."))
    return plan.with_problems(*_changed_since(entry, plan))


def _changed_since(entry: JournalEntry, plan: Plan) -> Iterator[Problem]:
    for change in plan.changes:
        write = entry.writes.get(change.code)
        if (
            write
            and change.code not in entry.paused
            and change.old not in (write.original, write.old)
        ):
            message = (
                f"{change.parameter.label} has been changed since, to {change.old_text}. "
                "Finishing replaces that too."
            )
            yield Problem(Level.WARNING, message, change.code)


def _saves(entry: JournalEntry, save: bool | None) -> bool:
    return "save" in entry.steps if save is None else save


def _unfinished_entry(connection: Connection, journal_id: str | None) -> JournalEntry:
    named = find_entry(journal_id) if journal_id else None
    for leftover in reversed(leftovers(connection)):
        if leftover.entry.id == named.id if named else not leftover.settled:
            return leftover.entry
    what = f"The {named.title} is not an" if named else "There is no"
    raise BadInput(
        Message(
            f"{what} unfinished apply on {connection.label}. Nothing was written. See ",
            Advice.JOURNAL,
            ".",
        )
    )
