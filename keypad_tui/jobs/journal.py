"""Writing the journal: one file of JSON lines for each apply, synced before each write goes out."""

import getpass
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.journal_entries import (
    FORMAT,
    Entry,
    entry_path,
    journal_folder,
    read_entry,
)
from keypad_tui.jobs.journal_ids import new_id
from keypad_tui.jobs.journal_marks import clear_mark, hold_mark, made_up, note_made_up
from keypad_tui.jobs.journal_match import simulation_name, unfinished_entries
from keypad_tui.jobs.plan import Change, Plan
from keypad_tui.jobs.result import Result, Row
from keypad_tui.model.errors import KeypadError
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
        self._simulated = connection.simulation is not None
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
                steps=plan.steps,
                changes=self._described(plan.changes),
            )
        except JournalError:
            self._mark.close()
            clear_mark(self.id)
            raise
        for folder in (journal_folder() / "unfinished", journal_folder(), state_folder()):
            sync_folder(folder)

    def add_changes(self, changes: Iterable[Change]) -> None:
        self._append("revealed", changes=self._described(changes))

    def sending(self, row: Row) -> None:
        self._append("sending", key=row.key)

    def outcome(self, row: Row) -> None:
        self._append("outcome", key=row.key, outcome=row.outcome, detail=row.detail)

    def finish(self, result: Result) -> None:
        with self._mark:
            self._append("end", ok=result.ok, link=_from_any_folder(result.link))
        with suppress(KeypadError):
            own = read_entry(self.id)
            # A simulation ends with its process, so nobody will come back to finish it.
            if own and (self._simulated or not (own.owed and own.sent)):
                clear_mark(self.id)
        for earlier in self._earlier:
            self._make_up_for(earlier, result)

    def _make_up_for(self, earlier: Entry, result: Result) -> None:
        done = {row.key for row in result.rows if row.outcome.good and not row.change}
        done |= {"activate"} if "save" in done else set()
        overlaps = not earlier.writes.keys().isdisjoint(self.plan.words)
        if result.ok and (overlaps or done):
            done.add("writes")
        note_made_up(earlier.id, sorted(done))
        taken_back = result.ok and self.plan.undoes == earlier.id
        if taken_back or {"writes", *earlier.owed} <= made_up(earlier.id):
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
        raise JournalError(
            f"Cannot write the journal in {journal_folder()}: {error.strerror}. Nothing is "
            "written to a drive without it. Free some space, or set KEYPAD_HOME to a folder."
        ) from None


def _from_any_folder(link: str) -> str:
    """A serial port that was named by a relative path gets its whole one."""
    scheme, _, rest = link.partition("://")
    port, question_mark, options = rest.partition("?")
    if scheme in ("rtu", "profibus") and os.name == "posix" and os.path.lexists(port):
        return f"{scheme}://{Path(port).absolute()}{question_mark}{options}"
    return link


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
