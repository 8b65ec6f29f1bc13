"""The latest entries of each drive. The drives of a plant all ask at once, and share the work."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import count, takewhile
from pathlib import Path

from keypad_tui.jobs.journal.entries import entry_ids, first_links, journal_folder
from keypad_tui.jobs.journal.matching import place_of
from keypad_tui.links.address import kind_of

_Place = tuple[str, str] | None  # None for any simulated drive

_RECENT = 1000  # applies, on all drives
# A folder's time may not show an entry that another program adds just after the one before.
_TRUSTED_SECONDS = 1.0


class _Listing:
    """Entries are opened only as far back as a drive asks."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._changed = folder, _time_of_change(folder)
        self._unopened = iter(entry_ids()[:_RECENT])
        self._by_place: defaultdict[_Place, list[str]] = defaultdict(list)
        self._place = cache(_place)  # not for longer, as a port's alias may move
        self._expires = time.perf_counter() + _TRUSTED_SECONDS

    def is_current(self, changed: int | None) -> bool:
        return changed == self._changed and time.perf_counter() < self._expires

    def id_at(self, place: _Place, index: int) -> str:
        """Empty where the place has no more."""
        found = self._by_place[place]
        if index >= len(found):
            with _reading:
                while index >= len(found) and (journal_id := next(self._unopened, None)):
                    links = _cached_links(self._folder, journal_id) or first_links(journal_id)
                    for each in set(map(self._place, links)):
                        self._by_place[each].append(journal_id)
        return found[index] if index < len(found) else ""


_reading = threading.Lock()
_listings: dict[Path, _Listing] = {}


def recent_ids(link: str) -> Iterator[str]:
    """The applies that began or were to end at this link, newest first.

    Raises BadInput as `entry_ids` does.
    """
    folder, place = journal_folder(), _place(link)
    changed = _time_of_change(folder)
    with _reading:
        if folder not in _listings or not _listings[folder].is_current(changed):
            _listings[folder] = _Listing(folder)
        listing = _listings[folder]
    return takewhile(bool, (listing.id_at(place, index) for index in count()))


def note_new_entry() -> None:
    with _reading:
        _listings.clear()


def _time_of_change(folder: Path) -> int | None:
    try:
        return folder.stat().st_mtime_ns
    except OSError:
        return None


def _place(link: str) -> _Place:
    return None if kind_of(link).simulated else place_of(link)


@lru_cache(maxsize=_RECENT)
def _cached_links(_folder: Path, journal_id: str) -> list[str]:
    """An entry's first line never changes, once it is there."""
    return first_links(journal_id)
