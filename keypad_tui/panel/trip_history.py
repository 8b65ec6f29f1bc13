"""The trips and warnings that this tool has seen on a drive, newest first."""

from collections import deque
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from keypad_tui.drives.trips import Trip
from keypad_tui.jobs.target.watch import now

_TRIPS_KEPT = 50


class SeenTrip(NamedTuple):
    trip: Trip
    time: datetime


class TripHistory:
    def __init__(self) -> None:
        self.seen: deque[SeenTrip] = deque(maxlen=_TRIPS_KEPT)

    def record(self, trips: Iterable[Trip]) -> None:
        self.seen.extendleft(SeenTrip(trip, now()) for trip in trips)

    def keep_only(self, active: Iterable[Trip]) -> None:
        newest = {seen.trip: seen for seen in reversed(self.seen)}
        self.seen.clear()
        self.seen.extend(newest[trip] for trip in active)
