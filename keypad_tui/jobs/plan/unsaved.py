"""Values that a drive holds and has not saved. It reads the same either way, so only the
journal knows."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from keypad_tui.jobs.journal.entries import JournalEntry, UnreadableEntry, Write, read_entry
from keypad_tui.jobs.journal.marks import is_running, is_settled
from keypad_tui.jobs.journal.matching import is_at, mismatch
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.journal.recent import recent_ids
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level, Problem

_MOST_VALUES_SHOWN = 8


def unsaved_writes(connection: Connection, leave_out: Collection[str] = ()) -> list[Write]:
    """The writes that the drive still holds, and would lose at power-off. In keypad order."""
    stored: dict[str, int | None] = {}
    last: dict[str, Write] = {}
    for entry in reversed(list(_since_last_save(connection))):
        for write in entry.sent:
            stored.setdefault(write.code, write.original)
            last[write.code] = write
        if entry.steps.get("save") is Outcome.UNKNOWN:
            stored = dict.fromkeys(stored)
    leave_out = {*leave_out, *connection.profile.card_objects}  # no save stores those
    codes = [c for c, write in last.items() if write.new != stored[c] and c not in leave_out]
    words = connection.read(codes).words if codes else {}
    held = [code for code in codes if words.get(code) == last[code].new]
    return [last[code] for code in connection.profile.in_keypad_order(held)]


def describe_unsaved(writes: Collection[Write]) -> str:
    if len(writes) > _MOST_VALUES_SHOWN:
        return listing(write.code for write in writes)
    return ", ".join(f"{write.code} = {write.new_text}" for write in writes)


def with_tried_values_saved(plan: Plan, connection: Connection, wanted: Mapping[str, int]) -> Plan:
    """Add a save where the drive holds a wanted value already, but only until power-off."""
    held = plan.before.words
    codes = {
        write.code
        for entry in _since_last_save(connection)
        for write in entry.sent
        if write.code in wanted and held.get(write.code) == write.new
    }.difference(connection.profile.card_objects)
    if not codes:
        return plan
    listed = listing(connection.profile.in_keypad_order(codes))
    note = Problem(Level.NOTE, f"An earlier apply left {listed} unsaved, so this plan saves.")
    return replace(plan, save=True, activate=False).with_problems(note)


def other_unsaved(plan: Plan, connection: Connection, told: Collection[str]) -> Iterator[Problem]:
    """A save stores all that the drive holds. `told` are the codes that need no warning."""
    if plan.save and (writes := unsaved_writes(connection, told)):
        message = (
            f"{connection.profile.steps['save'].label} also stores what an earlier apply left "
            f"unsaved: {describe_unsaved(writes)}."
        )
        yield Problem(Level.WARNING, message)


def _since_last_save(connection: Connection) -> Iterator[JournalEntry]:
    """This drive's applies that no acknowledged save has followed, newest first."""
    try:
        recent = recent_ids(connection.label)
    except BadInput:
        return
    for journal_id in recent:
        entry = _readable(journal_id)
        if not entry or not is_at(entry, connection) or mismatch(entry, connection):
            continue
        if entry.steps.get("save") is Outcome.ACKNOWLEDGED and "save" not in entry.pending_steps:
            return
        if not (is_settled(journal_id) or is_running(journal_id)):
            yield entry


def _readable(journal_id: str) -> JournalEntry | None:
    with suppress(UnreadableEntry):
        return read_entry(journal_id)
    return None
