"""Values that were tried out without a save, and are now asked for again with one."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.journal_entries import (
    Entry,
    UnreadableEntry,
    entry_ids,
    entry_path,
    read_entry,
)
from keypad_tui.jobs.journal_match import is_at, mismatch
from keypad_tui.jobs.plan import Plan
from keypad_tui.jobs.result import Outcome
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level, Problem

_RECENT = 200  # applies


def save_tried_values(plan: Plan, connection: Connection, wanted: Collection[str]) -> None:
    """The drive reads the same whether a value is saved or not, so only the journal knows."""
    held = plan.before.words
    codes = {
        write.code
        for entry in _since_last_save(connection)
        for write in entry.sent
        if write.code in wanted and held.get(write.code) == write.new
    }
    if codes:
        plan.save, plan.activate = True, False
        listed = listing(connection.profile.in_keypad_order(codes))
        message = f"An earlier apply left {listed} unsaved, so this plan saves."
        plan.problems.append(Problem(Level.NOTE, message))


def _since_last_save(connection: Connection) -> Iterator[Entry]:
    """This drive's applies that were not meant to save, newest first."""
    try:
        recent = entry_ids()[:_RECENT]
    except BadInput:
        return
    while recent and _meant_to_save(entry_path(recent[-1])):
        recent.pop()
    for entry in map(_readable, recent):
        if entry and is_at(entry, connection) and not mismatch(entry, connection):
            if entry.steps.get("save") is Outcome.ACKNOWLEDGED:
                return
            if "save" not in entry.steps:
                yield entry


@lru_cache(maxsize=_RECENT)
def _meant_to_save(path: Path) -> bool:
    """An entry's first line settles this, and a plant asks once for each of its drives."""
    entry = _readable(path.stem)
    return entry is None or "save" in entry.steps


def _readable(journal_id: str) -> Entry | None:
    with suppress(UnreadableEntry):
        return read_entry(journal_id)
    return None
