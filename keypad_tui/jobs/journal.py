"""The journal: one file of JSON lines for each apply, synced before each write goes out."""

import getpass
import json
import os
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.plan import Change, Plan
from keypad_tui.jobs.result import Result, Row
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.folders import state_folder

FORMAT = 1


class JournalError(KeypadError):
    """Without a record of the old values, nothing may be written."""


def journal_folder() -> Path:
    return state_folder() / "journal"


class Journal:
    def __init__(self, connection: Connection, plan: Plan) -> None:
        now = datetime.now(UTC)
        self.id = f"{now:%Y%m%dT%H%M%S.%f}-{os.urandom(3).hex()}"
        self.path = journal_folder() / f"{self.id}.jsonl"
        identity = connection.drive.identity
        self._append(
            "begin",
            format=FORMAT,
            time=now.isoformat(timespec="seconds"),
            user=_user(),
            pid=os.getpid(),
            link=connection.label,
            new_link=plan.new_address and str(plan.new_address),
            model=identity.model,
            size=identity.size,
            firmware=identity.firmware,
            card=connection.profile.card,
            undoes=plan.undoes or None,
            steps=plan.steps,
            changes=_changes(plan.changes),
        )

    def add_changes(self, changes: Iterable[Change]) -> None:
        self._append("revealed", changes=_changes(changes))

    def sending(self, row: Row) -> None:
        self._append("sending", key=row.key)

    def outcome(self, row: Row) -> None:
        self._append("outcome", key=row.key, outcome=row.outcome, detail=row.detail)

    def finish(self, result: Result) -> None:
        self._append("end", ok=result.ok, link=result.link)

    def _append(self, event: str, **fields: object) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8") as file:
                file.write(json.dumps({"event": event, **fields}) + "\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise JournalError(
                f"Cannot write the journal in {self.path.parent}: {error.strerror}. Nothing is "
                "written to a drive without it. Free some space, or set KEYPAD_HOME to a folder."
            ) from None


def _changes(changes: Iterable[Change]) -> list[dict[str, object]]:
    return [
        {
            "code": change.code,
            "name": change.parameter.title,
            "old": change.old,
            "new": change.new,
            "old_text": change.old_text,
            "new_text": change.new_text,
        }
        for change in changes
    ]


def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
