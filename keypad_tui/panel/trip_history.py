"""The trips and warnings that this tool has seen on a drive, newest first, across restarts."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple

from keypad_tui.drives.trips import Trip, known_trips
from keypad_tui.jobs.journal.matching import place_of
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.target.watch import now
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import Evidence
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.safe_text import one_line
from keypad_tui.model.values.state import State
from keypad_tui.panel import memory
from keypad_tui.panel.trip_readings import describe_readings

_TRIPS_KEPT = 50
_MOST_READINGS = 10
_LONGEST_TEXT = 120


class SeenTrip(NamedTuple):
    trip: Trip
    time: datetime
    active: bool
    # From the last poll without the trip, by label. Empty if it was there at the first poll.
    readings: dict[str, str]
    read_at: datetime | None


class TripHistory:
    def __init__(self, connection: Connection | None) -> None:
        self.seen: list[SeenTrip] = []
        self._connection = connection
        self._last_poll: tuple[State, datetime] | None = None
        self._link = self._drive = ""
        if connection:
            self._link, self._drive = connection.label, _drive_name(connection)
            for stored in memory.kept_trips(self._drive)[:_TRIPS_KEPT]:
                with suppress(
                    AttributeError, KeyError, TypeError, ValueError, OverflowError, OSError
                ):
                    self.seen.append(_from_json(connection.profile, stored))

    def take_poll(self, trips: Sequence[Trip], state: State) -> list[Trip]:
        """Returns the trips that have come since the poll before this one."""
        moment, earlier = now(), self._last_poll
        self._last_poll = state, moment
        present = {_key(trip): trip for trip in trips}
        seen = [
            each._replace(trip=present.pop(_key(each.trip)))
            if each.active and _key(each.trip) in present
            else each._replace(active=False)
            for each in self.seen
        ]
        # A trip goes above a warning that came with it.
        for trip in sorted(present.values(), key=lambda trip: not trip.warning):
            readings = describe_readings(earlier[0]) if earlier else {}
            seen.insert(0, SeenTrip(trip, moment, True, readings, earlier[1] if earlier else None))
        self._change(_within_limit(seen))
        return list(present.values()) if earlier else []

    def forget_cleared(self) -> None:
        self._change([each for each in self.seen if each.active])

    def _change(self, seen: list[SeenTrip]) -> None:
        connection, old_name = self._connection, self._drive
        if connection is None:
            return
        if connection.label != self._link:
            # An apply has given the drive a new address, and its trips go with it.
            self._link, self._drive = connection.label, _drive_name(connection)
        moved = self._drive != old_name
        if seen != self.seen or moved:
            self.seen = seen
            if memory.keep_trips(self._drive, list(map(_as_json, seen))) and moved:
                memory.keep_trips(old_name, [])


def _drive_name(connection: Connection) -> str:
    """No bus gives a serial number, so a drive is known by its place, model and size."""
    identity = connection.drive.identity
    place = ("simulator",) if connection.simulation else place_of(connection.label)
    return " ".join(filter(None, (*place, identity.model, identity.size)))


def _key(trip: Trip) -> tuple[str, bool]:
    return trip.name, trip.warning


def _within_limit(seen: list[SeenTrip]) -> list[SeenTrip]:
    """Old warnings go first, so that one which comes and goes cannot push the trips out."""
    while len(seen) > _TRIPS_KEPT:
        seen.remove(min(reversed(seen), key=lambda each: (each.active, not each.trip.warning)))
    return seen


def _as_json(seen: SeenTrip) -> dict[str, Any]:
    return {
        "name": seen.trip.name,
        "warning": seen.trip.warning,
        "time": seen.time.isoformat(),
        "active": seen.active,
        "readings": seen.readings,
        "read_at": seen.read_at.isoformat() if seen.read_at else None,
    }


def _from_json(profile: Profile, stored: Any) -> SeenTrip:
    name, warning = _text(stored["name"]), bool(stored["warning"])
    unnamed = Trip(
        name,
        Condition(),
        warning,
        cause="The profile does not describe this trip.",
        check="Read the trip history on the drive's own keypad.",
        evidence=Evidence.UNCONFIRMED,
    )
    readings = list(stored["readings"].items())[:_MOST_READINGS]
    return SeenTrip(
        next((trip for trip in known_trips(profile) if _key(trip) == (name, warning)), unnamed),
        _time(stored["time"]),
        bool(stored["active"]),
        {_text(label): _text(text) for label, text in readings},
        _time(stored["read_at"]) if stored["read_at"] else None,
    )


def _text(stored: object) -> str:
    return one_line(str(stored))[:_LONGEST_TEXT]


def _time(stored: str) -> datetime:
    return datetime.fromisoformat(stored).astimezone()
