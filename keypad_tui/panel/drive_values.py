"""What has been read from a target, and whether it is still current."""

from collections.abc import Mapping

from keypad_tui.drives.drive import Status
from keypad_tui.drives.reading import Reading
from keypad_tui.drives.trips import Trip
from keypad_tui.jobs.target.target import ProjectTarget, Target
from keypad_tui.model.errors import StalePlan


class DriveValues:
    """`current` is a new State after each change, so others can tell a change by identity."""

    def __init__(self, target: Target, keypad_words: Mapping[str, int]) -> None:
        self.target = target
        self.words: dict[str, int] = {}
        self.absent: set[str] = set()
        self.unreachable: dict[str, str] = {}
        self.link_error = ""  # while this is set, every value is stale
        self.late = False  # likewise, while a poll is overdue
        self.status: Status | None = None
        self.trips: list[Trip] = []
        self._keypad_words = keypad_words
        self._not_read_again: set[str] = set()  # since the link was lost
        self.reload()

    def reload(self) -> None:
        if file := self.target.file:
            self.words = dict(file.words)
        self.update_state()

    def update_state(self) -> None:
        self.current = self.target.state({**self.words, **self._keypad_words})

    def read_file_again(self) -> None:
        """For a project that another program has changed."""
        file = self.target.file
        if not file:
            return
        old = file.profile
        fresh = ProjectTarget(file.path, read_only=file.read_only)
        if (fresh.profile.model, fresh.profile.card) != (old.model, old.card):
            raise StalePlan(
                f"{fresh.path} is now for another model or card. Close it, and open it again."
            )
        self.target = fresh
        self.reload()

    def take(self, reading: Reading) -> None:
        self.absent = (self.absent - reading.words.keys()) | set(reading.absent)
        self._not_read_again -= reading.words.keys()
        self.unreachable |= reading.unreachable
        for code in reading.words:
            self.unreachable.pop(code, None)
        for code in (*reading.absent, *reading.unreachable):
            self.words.pop(code, None)
        self.words |= reading.words
        self.update_state()

    def take_poll(self, reading: Reading, status: Status | None, trips: list[Trip]) -> None:
        self.take(reading)
        self.link_error, self.late, self.status, self.trips = "", False, status, trips

    def lose_link(self, reason: str) -> None:
        self.link_error = reason
        self._not_read_again = set(self.words)

    def stale(self, code: str = "") -> bool:
        """Without a code, whether the drive's state and trips are."""
        return bool(self.link_error) or self.late or code in self._not_read_again

    @property
    def running(self) -> bool:
        return self.status is not None and self.status.running

    @property
    def stopped(self) -> bool:
        """A motor whose state is not known is neither running nor stopped."""
        return self.status is not None and not self.status.running

    @property
    def tripped(self) -> bool:
        return any(not trip.warning for trip in self.trips)
