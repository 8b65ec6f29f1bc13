"""A mark for each apply that is running or was left unfinished.

Connecting looks at these few files, and never at the whole journal. A running apply holds a lock
on its mark, which the system drops however the process ends. A mark's lines are the steps and
codes that later applies have completed. The line "writes" stands for all of its codes.
"""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO
from weakref import WeakValueDictionary

from keypad_tui.jobs.journal.entries import journal_folder
from keypad_tui.model.limits import read_bytes

# This process's own marks. In a plant, each drive would otherwise open those of all the others.
_held: WeakValueDictionary[str, BinaryIO] = WeakValueDictionary()


def _folder() -> Path:
    return journal_folder() / "unfinished"


def hold_mark(journal_id: str) -> BinaryIO:
    """The apply counts as running until this file is closed. Raises OSError."""
    _folder().mkdir(parents=True, exist_ok=True)
    file = (_folder() / journal_id).open("xb")
    # Some network folders have no locks. That costs a needless notice, and must not stop an apply.
    with suppress(OSError):
        _lock(file, wait=True)
    _held[journal_id] = file
    return file


def holds_any_mark() -> bool:
    """Whether an apply is running in this process."""
    return any((mark := held()) and not mark.closed for held in _held.valuerefs())


def marked_ids() -> list[str]:
    """Oldest first."""
    try:
        return sorted(os.listdir(_folder()))  # noqa: PTH208  # no Path is needed
    except OSError:
        return []


def is_marked(journal_id: str) -> bool:
    return (_folder() / journal_id).exists()


def is_running(journal_id: str) -> bool:
    if (own := _held.get(journal_id)) and not own.closed:
        return True
    try:
        with (_folder() / journal_id).open("rb") as file:
            try:
                _lock(file, wait=False)
            except (BlockingIOError, PermissionError):
                return True
    except OSError:
        pass
    return False


def completed(journal_id: str) -> set[str]:
    try:
        return set(read_bytes(_folder() / journal_id).decode("ascii", "replace").split())
    except OSError:
        return set()


def note_completed(journal_id: str, keys: Iterable[str]) -> None:
    with suppress(OSError), (_folder() / journal_id).open("a", encoding="ascii") as file:
        file.writelines(f"{key}\n" for key in keys)


def clear_mark(journal_id: str) -> None:
    with suppress(OSError):
        (_folder() / journal_id).unlink()


def note_settled(journal_id: str) -> None:
    """The user says that the apply's values were saved, or dropped, at the drive's keypad."""
    clear_mark(journal_id)
    with suppress(OSError):
        _settled_folder().mkdir(exist_ok=True)
        (_settled_folder() / journal_id).touch()


def is_settled(journal_id: str) -> bool:
    return (_settled_folder() / journal_id).exists()


def _settled_folder() -> Path:
    return journal_folder() / "settled"


def _lock(file: BinaryIO, *, wait: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_LOCK if wait else msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_SH | fcntl.LOCK_NB)
