"""All that the screen knows of one open target. Only the screen's own thread changes it."""

from keypad_tui.drives.drive import Status
from keypad_tui.drives.reading import Reading
from keypad_tui.drives.trips import Trip
from keypad_tui.jobs.pending import Pending
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.target.target import Target
from keypad_tui.jobs.target.values import value_of
from keypad_tui.model.profile.parameter import Access
from keypad_tui.panel.drive_values import DriveValues
from keypad_tui.panel.keypad_settings import KeypadSettings
from keypad_tui.panel.staged_edits import StagedEdits
from keypad_tui.panel.traits import load_traits
from keypad_tui.panel.trend import Trend
from keypad_tui.panel.trip_history import TripHistory
from keypad_tui.panel.trip_readings import reading_codes


class TargetData:
    def __init__(self, target: Target) -> None:
        self.profile = target.profile
        self.traits = load_traits(self.profile)
        self.settings = KeypadSettings(
            self.profile, self.traits, lambda: self.values.update_state()
        )
        self.values: DriveValues = DriveValues(target, self.settings.words)
        self.staged = StagedEdits(self.values)
        self.trend = Trend(filter(None, self.settings.monitor_lines))
        self.trip_history = TripHistory(target.connection)
        self.pending = Pending()  # what earlier applies have left open on the drive
        self.ran_with_refused_save = False

    @property
    def target(self) -> Target:
        return self.values.target

    @property
    def connection(self) -> Connection | None:
        return self.target.connection

    @property
    def kind(self) -> str:
        if self.connection is None:
            return "OFFLINE"
        return "SIMULATED" if self.connection.simulation else "LIVE"

    def take_poll(self, reading: Reading, status: Status | None, trips: list[Trip]) -> None:
        values = self.values
        values.take_poll(reading, status, trips)
        self.ran_with_refused_save |= values.running and self.pending.save_refused
        new = self.trip_history.take_poll(trips, values.current)
        fresh = [code for code in self.trend.codes if code in reading.words]
        self.trend.record(
            {code: value_of(self.target, values.current, reading, code) for code in fresh},
            running=values.running,
            trips=[trip.name for trip in new if not trip.warning],
        )

    @property
    def save_is_due(self) -> bool:
        stopped = self.values.stopped and not self.values.stale()
        return stopped and self.ran_with_refused_save and self.pending.save_refused

    @property
    def always_polled(self) -> list[str]:
        return [*self.trend.codes, *reading_codes(self.values)]

    def lose_link(self, reason: str) -> None:
        self.values.lose_link(reason)
        self.trend.record({})

    def take_written(self, words: dict[str, int]) -> None:
        """Take in what an apply read back."""
        self.values.words |= words
        self.values.reload()
        self.staged.drop_applied()

    @property
    def monitors(self) -> list[str]:
        """What MON mode lists: its three lines, then the other monitors."""
        lines, others = self.settings.monitor_lines, list(self.traits.monitors.values())
        if not others:
            group = self.profile.groups.get(self.settings.status_bar_code.rpartition("-")[0])
            others = list(group.codes) if group else []
        known = self.profile.parameters
        return [
            code
            for code in dict.fromkeys([*lines, *others])
            if code in known
            and known[code].access is Access.READ_ONLY
            and (code in lines or self.staged.after.shown(known[code]))
        ]
