"""All that the screen knows of one open target. Only the screen's own thread touches it."""

from collections import deque
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from keypad_tui.drives.drive import Status
from keypad_tui.drives.reading import Reading
from keypad_tui.drives.trips import Trip
from keypad_tui.jobs.pending import Pending
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.target.target import ProjectTarget, Target
from keypad_tui.jobs.target.values import Value, value_of
from keypad_tui.jobs.target.watch import Sample, now
from keypad_tui.model.errors import StalePlan
from keypad_tui.model.profile.parameter import Access
from keypad_tui.model.values.edits import Edit, edited_codes, resolve
from keypad_tui.model.values.validation import differences
from keypad_tui.panel import memory
from keypad_tui.panel.staging import Staging, merged
from keypad_tui.panel.traits import load_traits

_SAMPLES = 7200
_TRIPS_KEPT = 50


class SeenTrip(NamedTuple):
    trip: Trip
    time: datetime


class Desk:
    def __init__(self, target: Target) -> None:
        self.target = target
        self.profile = target.profile
        self.traits = load_traits(self.profile)
        self.words: dict[str, int] = {}
        self.absent: set[str] = set()
        self.unreachable: dict[str, str] = {}
        self.staging = Staging()
        self.pending = Pending()  # what earlier applies have left open on the drive
        self.link_error = ""  # while this is set, every value is stale
        self.late = False  # likewise, while a poll is overdue
        self._not_read_again: set[str] = set()  # since the link was lost
        self.status: Status | None = None
        self.trips: list[Trip] = []
        self.trips_seen: deque[SeenTrip] = deque(maxlen=_TRIPS_KEPT)
        self.samples: deque[Sample] = deque(maxlen=_SAMPLES)
        self.sample_count = 0
        known, own = self.profile.parameters, self.traits.own_settings
        self.user_codes = [code for code in memory.user_codes(self.profile.model) if code in known]
        self.own = {code: known[code].default or 0 for code in own}
        self.own |= {
            c: w for c, w in memory.keypad_settings(self.profile.model).items() if c in own
        }
        self._changed_only = False
        self.trend = [code for code in self.monitor_lines if code]
        self._kept_as = self.name
        self.reload()

    @property
    def connection(self) -> Connection | None:
        return self.target if isinstance(self.target, Connection) else None

    @property
    def kind(self) -> str:
        if self.connection is None:
            return "OFFLINE"
        return "SIMULATED" if self.connection.simulation else "LIVE"

    @property
    def name(self) -> str:
        """The TARGET that opens this from any folder, in a later run."""
        if self.connection is None:
            return str(Path(self.target.label).absolute())
        # A simulated drive starts afresh, at its first address.
        return (
            str(self.connection.first_address) if self.connection.simulation else self.target.label
        )

    @property
    def description(self) -> str:
        """One port reaches one drive after another. This tells them apart, as far as a bus can."""
        size = self.connection.drive.identity.size if self.connection else ""
        return ", ".join(
            filter(None, (self.profile.title, size, f"card {self.profile.card_title}"))
        )

    def reload(self) -> None:
        if isinstance(self.target, ProjectTarget):
            self.words = dict(self.target.words)
        self._derive()

    def read_file_again(self) -> None:
        """For a project that another program has changed. Staged edits stay staged."""
        if not isinstance(self.target, ProjectTarget):
            return
        fresh = ProjectTarget(self.target.path, read_only=self.target.read_only)
        if (fresh.profile.model, fresh.profile.card) != (self.profile.model, self.profile.card):
            raise StalePlan(
                f"{fresh.path} is now for another model or card. Close it, and open it again."
            )
        self.target = fresh
        self.reload()

    def take(self, reading: Reading) -> None:
        self.absent = (self.absent - reading.words.keys()) | set(reading.absent)
        self._not_read_again -= reading.words.keys()
        self.unreachable |= reading.unreachable
        for code in reading.absent:
            self.words.pop(code, None)
        self.words |= reading.words
        self._derive()

    def take_poll(self, reading: Reading, status: Status | None, trips: list[Trip]) -> None:
        self.take(reading)
        self.link_error, self.late, self.status = "", False, status
        self.trips_seen.extendleft(SeenTrip(t, now()) for t in trips if t not in self.trips)
        self.trips = trips
        fresh = [code for code in self.trend if code in reading.words]
        values = {code: value_of(self.target, self.current, reading, code) for code in fresh}
        self._record(values)

    def forget_cleared_trips(self) -> None:
        newest = {seen.trip: seen for seen in reversed(self.trips_seen)}
        self.trips_seen.clear()
        self.trips_seen.extend(newest[trip] for trip in self.trips)

    def lose_link(self, reason: str) -> None:
        self.link_error = reason
        self._not_read_again = set(self.words)
        self._record({})

    def stale(self, code: str = "") -> bool:
        """Without a code, whether the drive's state and trips are."""
        return bool(self.link_error) or self.late or code in self._not_read_again

    def _record(self, values: dict[str, Value]) -> None:
        self.samples.append(Sample(now(), values))
        self.sample_count += 1

    def _derive(self) -> None:
        self.current = self.target.state({**self.words, **self.own})
        words = resolve(self.current, self.staging.edits).words
        self.staged = differences(self.current, words)
        self.after = self.target.state({**self.current.words, **self.staged})

    def stage(self, edits: Iterable[Edit]) -> None:
        self.staging.replace(merged(self.current, self.staging.edits, edits))
        self.staging_changed()

    def unstage(self, code: str) -> None:
        edits = self.staging.edits
        self.staging.replace([e for e in edits if code not in edited_codes(self.profile, [e])])
        self.staging_changed()

    def discard(self) -> None:
        self.staging.replace([])
        self.staging_changed()

    def settle(self, written: dict[str, int]) -> None:
        """Take in what an apply read back. Edits that it did not carry out stay staged."""
        self.words |= written
        self.reload()
        self.staging.settle(merged(self.current, self.staging.edits, []))
        self.staging_changed()

    def staging_changed(self) -> None:
        self._derive()
        if self._kept_as != self.name:
            memory.keep_edits(self._kept_as, [])
            self._kept_as = self.name
        memory.keep_edits(self.name, self.staging.edits, self.description)

    def keep_edits_again(self) -> bool:
        """Another screen on the same target may have discarded them, or stored its own."""
        edits = self.staging.edits
        return not edits or memory.keep_edits(self.name, edits, self.description)

    def set_own(self, words: dict[str, int]) -> None:
        self.own |= words
        # Opening with codes filtered out would look like a fault, so that is not remembered.
        lasting = {c: word for c, word in self.own.items() if c != self.traits.changed_only}
        memory.remember_keypad_settings(self.profile.model, lasting)
        self._derive()

    def set_user_codes(self, codes: list[str]) -> None:
        self.user_codes = codes
        memory.remember_user_codes(self.profile.model, codes)

    @property
    def changed_only(self) -> bool:
        return bool(self.own.get(self.traits.changed_only, self._changed_only))

    def toggle_changed_only(self) -> None:
        self._changed_only = not self.changed_only
        if self.traits.changed_only:
            self.set_own({self.traits.changed_only: int(self._changed_only)})

    @property
    def monitor_lines(self) -> list[str]:
        """The code on each MON line. Empty where the choice has no known address."""
        if not self.traits.monitor_lines:
            return [
                self.profile.roles.get(role, "") for role in ("frequency", "current", "voltage")
            ]
        return [self.traits.monitors.get(self.own[code], "") for code in self.traits.monitor_lines]

    @property
    def status_bar_code(self) -> str:
        if not self.traits.status_bar:
            return self.profile.roles.get("frequency", "")
        return self.traits.monitors.get(self.own[self.traits.status_bar], "")

    @property
    def monitors(self) -> list[str]:
        """What MON mode lists: its three lines, then the other monitors."""
        others = list(self.traits.monitors.values())
        if not others:
            group = self.profile.groups.get(self.status_bar_code.rpartition("-")[0])
            others = list(group.codes) if group else []
        known = self.profile.parameters
        return [
            code
            for code in dict.fromkeys([*self.monitor_lines, *others])
            if code in known
            and known[code].access is Access.READ_ONLY
            and (code in self.monitor_lines or self.after.shown(known[code]))
        ]
