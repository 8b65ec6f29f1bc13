"""The latest entries and their links. The drives of a plant all ask at once, and share the work."""

import threading
import time
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from keypad_tui.jobs.journal.entries import entry_ids, first_links, journal_folder

_RECENT = 1000  # applies, on all drives
_reading = threading.Lock()
_listings: dict[Path, tuple[float, list[str]]] = {}  # with the time at which each began


def recent_links() -> Iterator[tuple[str, list[str]]]:
    """Each entry's id and `first_links`, newest first. Raises BadInput as `entry_ids` does."""
    folder, asked = journal_folder(), time.perf_counter()
    with _reading:
        # A listing that began after the question holds every entry that was there by then.
        if folder not in _listings or _listings[folder][0] <= asked:
            _listings[folder] = time.perf_counter(), entry_ids()[:_RECENT]
        ids = _listings[folder][1]
    return ((journal_id, _links(folder, journal_id)) for journal_id in ids)


def _links(folder: Path, journal_id: str) -> list[str]:
    with _reading:
        return _cached_links(folder, journal_id) or first_links(journal_id)


@lru_cache(maxsize=_RECENT)
def _cached_links(_folder: Path, journal_id: str) -> list[str]:
    """An entry's first line never changes, once it is there."""
    return first_links(journal_id)
