"""Writing the journal: one file of JSON lines for each apply, synced before each write goes out."""

import getpass
import json
import os
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from keypad_tui.jobs.apply.result import Result, Row
from keypad_tui.jobs.journal.entries import (
    FORMAT,
    JournalEntry,
    entry_path,
    journal_folder,
    read_entry,
)
from keypad_tui.jobs.journal.ids import new_id
from keypad_tui.jobs.journal.marks import clear_mark, completed, hold_mark, note_completed
from keypad_tui.jobs.journal.matching import simulation_name, unfinished_entries
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.journal.recent import note_new_entry
from keypad_tui.jobs.plan.plan import Change, Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.links.address import kind_of
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.file_errors import explain
from keypad_tui.model.folders import state_folder
from keypad_tui.project.files import sync_folder


class JournalError(KeypadError):
    """Without a record of the old values, nothing may be written."""


class Journal:
    def __init__(self, connection: Connection, plan: Plan) -> None:
        now = datetime.now(UTC)
        self.plan = plan
        self.id = new_id(now)
        self.path = entry_path(self.id)
        self._earlier = list(unfinished_entries(connection))
        identity = connection.drive.identity
        with _as_journal_error():
            self._mark = hold_mark(self.id)
        try:
            self._append(
                "begin",
                format=FORMAT,
                time=now.isoformat(timespec="seconds"),
                user=_user(),
                link=_from_any_folder(connection.label),
                new_link=plan.new_address and _from_any_folder(str(plan.new_address)),
                simulation=simulation_name(connection) or None,
                model=identity.model,
                size=identity.size,
                firmware=identity.firmware,
                card=connection.profile.card,
                undoes=plan.undoes or None,
                from_file=plan.from_file,
                later=plan.later,
                steps=plan.steps,
                changes=self._described(plan.changes),
            )
        except JournalError:
            self._mark.close()
            clear_mark(self.id)
            raise
        note_new_entry()
        if connection.simulation:
            # Nobody can come back to finish an apply once its simulation has ended.
            weakref.finalize(connection.simulation, clear_mark, self.id)
        for folder in (journal_folder() / "unfinished", journal_folder(), state_folder()):
            sync_folder(folder)

    def add_changes(self, changes: Iterable[Change]) -> None:
        self._append("revealed", changes=self._described(changes))

    def side_effects_recorded(self) -> None:
        self._append("compared")

    def paused(self, states: dict[str, int]) -> None:
        """The PDOs that may be off from now on, each with the state that it had."""
        self._append("paused", states=states)

    def sending(self, row: Row) -> None:
        self._append("sending", key=row.key)

    def outcome(self, row: Row) -> None:
        self._append("outcome", key=row.key, outcome=row.outcome, detail=row.detail)

    def finish(self, result: Result) -> None:
        with self._mark:
            self._append("end", ok=result.ok, link=_from_any_folder(result.link))
        # A power cut that went unnoticed may have left only the later writes.
        unverified = any(r.key == "verify" and r.outcome is Outcome.UNKNOWN for r in result.rows)
        with suppress(KeypadError):
            own = read_entry(self.id)
            if own and not (own.sent and (own.pending_steps or result.half_written or unverified)):
                clear_mark(self.id)
        for earlier in self._earlier:
            self._complete(earlier, result)

    def _complete(self, earlier: JournalEntry, result: Result) -> None:
        """Note what this apply has done of an unfinished one. A save alone writes no value."""
        done = {row.key for row in result.rows if row.outcome.good and not row.change}
        if any(row.key == "reconnect" and row.outcome is Outcome.REFUSED for row in result.rows):
            done.discard("update")
        if "save" in done:
            done.add("activate")
        settled = (row for row in result.writes if result.ok or row.outcome.good)
        done |= {row.key for row in settled if row.key in earlier.writes | earlier.paused}
        found = self.plan.before.words
        done |= {code for code, write in earlier.writes.items() if found.get(code) == write.new}
        done |= {code for code, word in earlier.paused.items() if found.get(code) == word}
        note_completed(earlier.id, sorted(done))
        unproven = {code for code, write in earlier.writes.items() if not write.outcome.good}
        unproven |= earlier.paused.keys()
        asked_for = result.ok and earlier.id in (self.plan.undoes, self.plan.finishes)
        same_undo = result.ok and earlier.undoes and earlier.undoes == self.plan.undoes
        if asked_for or same_undo or unproven | earlier.pending_steps <= completed(earlier.id):
            clear_mark(earlier.id)

    def _append(self, event: str, **fields: object) -> None:
        with _as_journal_error(), self.path.open("ab") as file:
            file.write(json.dumps({"event": event, **fields}).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())

    def _described(self, changes: Iterable[Change]) -> list[dict[str, object]]:
        return [
            {
                "code": change.code,
                "name": change.parameter.title,
                "old": change.old,
                "new": change.new,
                "old_text": change.old_text,
                "new_text": change.new_text,
                "original": self.plan.before.words.get(change.code, change.old),
                "needs_update": change.parameter.needs_update,
            }
            for change in changes
        ]


@contextmanager
def _as_journal_error() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = explain(error, Path(error.filename or journal_folder()))
        raise JournalError(
            f"Cannot write the journal in {journal_folder()}: {reason} Nothing is written to a "
            "drive without it. KEYPAD_HOME can name another folder."
        ) from None


def _from_any_folder(link: str) -> str:
    """A serial port that was named by a relative path gets its whole one."""
    scheme, _, rest = link.partition("://")
    port, question_mark, options = rest.partition("?")
    if kind_of(link).serial_port and os.name == "posix" and os.path.lexists(port):
        return f"{scheme}://{Path(port).absolute()}{question_mark}{options}"
    return link


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
