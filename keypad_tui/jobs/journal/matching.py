"""Which entries of the journal are about a given drive. No bus gives a serial number."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from weakref import WeakKeyDictionary

from keypad_tui.jobs.journal.entries import JournalEntry, UnreadableEntry, read_entry
from keypad_tui.jobs.journal.marks import is_marked, is_running, marked_ids
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.links.address import kind_of, parse_drive
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.profile import UNKNOWN_CARD

_simulations: WeakKeyDictionary[object, str] = WeakKeyDictionary()
_parse_link = lru_cache(maxsize=1024)(parse_drive)  # each drive of a plant looks at all the others


def simulation_name(connection: Connection) -> str:
    """Each sim:// is a new drive, though all have the same link. Empty for any other drive."""
    if connection.simulation is None:
        return ""
    return _simulations.setdefault(connection.simulation, os.urandom(8).hex())


def place_of(link: str) -> tuple[str, str]:
    """The wire or host, and the station there. Rates, timeouts and spellings do not count."""
    try:
        address = _parse_link(link)
        station = str(address.station) if address.kind.has_ids else ""
    except BadInput:
        return link, ""
    if address.port and address.port == address.kind.port and station in ("", "255"):
        return address.target.lower(), ""  # one Ethernet card, by either of its protocols
    return address.line, station


def is_at(entry: JournalEntry, connection: Connection) -> bool:
    """Whether the apply left its drive where this link leads."""
    if is_simulated(entry) or connection.simulation:
        return bool(entry.simulation) and entry.simulation == simulation_name(connection)
    return place_of(connection.label) in map(place_of, entry.links)


def is_simulated(entry: JournalEntry) -> bool:
    return kind_of(entry.link).simulated


def mismatch(entry: JournalEntry, connection: Connection) -> str:
    """A clause that says why this cannot be the entry's drive. Empty where it can."""
    identity, profile = connection.drive.identity, connection.profile
    if (is_simulated(entry) or connection.simulation) and not is_at(entry, connection):
        return f"it was made on {'another simulation' if is_simulated(entry) else 'a real drive'}"
    for what, then, now in (
        ("model", entry.model, identity.model),
        ("size", entry.size, identity.size),
        ("card", entry.card, profile.card),
    ):
        if then != now and not {then, now} & {"", UNKNOWN_CARD}:
            return f"that drive's {what} is {then}, and this one's is {now}"
    if any(code.rpartition("-")[0] not in ("", *profile.groups) for code in entry.writes):
        return "this drive lacks the groups that it wrote to"
    return ""


def marked_entries(*, stopped_only: bool = False) -> Iterator[JournalEntry]:
    """Oldest first. A mark whose apply is still running is among them, unless left out."""
    for journal_id in marked_ids():
        # An apply that ends well takes its mark away, perhaps since the marks were listed.
        if stopped_only and (is_running(journal_id) or not is_marked(journal_id)):
            continue
        with suppress(UnreadableEntry):
            if entry := read_entry(journal_id):
                yield entry


def unfinished_entries(connection: Connection) -> Iterator[JournalEntry]:
    """This drive's applies that have stopped, and are not settled yet."""
    # In a plant, each drive would otherwise read the entries of all that are being applied.
    for entry in marked_entries(stopped_only=True):
        if is_at(entry, connection) and not mismatch(entry, connection):
            # It may have gone on, or ended well, since it was read.
            stopped = not is_running(entry.id) and is_marked(entry.id)
            with suppress(UnreadableEntry):
                if stopped and (final := read_entry(entry.id)):
                    yield final
