"""Naming a journal entry. Ids give the order of the applies, even after the clock was set back."""

import os
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from keypad_tui.jobs.journal.entries import entry_ids, journal_folder
from keypad_tui.jobs.journal.marks import holds_any_mark
from keypad_tui.model.errors import KeypadError

_STAMP = "%Y%m%dT%H%M%S.%f"
_newest: dict[Path, datetime] = {}
_naming = threading.Lock()


def new_id(now: datetime) -> str:
    folder = journal_folder()
    with _naming:
        # A plant's applies run together, and one listing of a long journal serves them all.
        if folder not in _newest or not holds_any_mark():
            _newest[folder] = _newest_on_disk()
        with suppress(OverflowError):
            now = max(now, _newest[folder] + timedelta(microseconds=1))
        _newest[folder] = now
    return f"{now.strftime(_STAMP)}-{os.urandom(3).hex()}"


def _newest_on_disk() -> datetime:
    with suppress(KeypadError, IndexError, ValueError):
        return datetime.strptime(entry_ids()[0].partition("-")[0], _STAMP).replace(tzinfo=UTC)
    return datetime.min.replace(tzinfo=UTC)
