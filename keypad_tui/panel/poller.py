"""The screen's side of the line: polls, reconnects, and runs jobs, all on the worker's thread."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from keypad_tui.drives.drive import Command
from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.drives.trips import active_trips, trip_codes
from keypad_tui.jobs.target.connection import KEEP_ALIVE_INTERVAL, Connection
from keypad_tui.model.errors import Declined, KeypadError, Unread, WrongDrive
from keypad_tui.panel.run_keys import RunKeys, Start
from keypad_tui.panel.target_data import TargetData
from keypad_tui.panel.worker import Worker

T = TypeVar("T")
Post = Callable[[Callable[[], object]], None]

# PRT-13 can be as short as 0.1 s.
_ARMED_INTERVAL = 0.04
_RECONNECT_INTERVAL = 1.0
_REFRESH_INTERVAL = 2.0
_LATE_AFTER = 3.0
_CHUNK = 24
_CLOSING_TIMEOUT = 30


class Poller:
    """`post` hands a callback to the screen's thread, the only one that may change the data."""

    def __init__(
        self,
        data: TargetData,
        post: Post,
        on_crash: Callable[[Exception], None],
        warn: Callable[[str], None],
    ) -> None:
        self.data = data
        self.post = post
        self.closing = False
        self.starts_queued = 0
        self._warn = warn
        self._close_lock = threading.Lock()
        self._connection = data.connection
        self._polled: list[str] = []
        self._on_screen: list[str] = []
        self._asked: set[str] = set()
        self._backlog: deque[str] = deque()
        self._poll_at = self._refresh_at = self._reported_at = self._shown_at = 0.0
        self._answered_at = time.monotonic()
        self._hurried = self._stop_waits = False
        self._lost: KeypadError | None = None
        self.run_keys = RunKeys(data, self._terminal_is_silent)
        self.read_everything()
        self.worker = Worker(self._idle, on_crash)
        self.worker.start()

    def watch(self, polled: Iterable[str], on_screen: Iterable[str]) -> None:
        """`polled` codes and the data's own are read all the time. Those on screen are read first,
        with the codes that scale them, and again every so often."""
        self._polled, shown = [*polled, *self.data.always_polled], list(on_screen)
        parameters = map(self.data.profile.parameter, (*shown, *self._polled))
        scales = [code for each in parameters for code in each.scale_codes]
        wanted = [code for code in (*shown, *scales) if code not in self._polled]
        if wanted != self._on_screen:
            # A page that was read on connecting may be hours old.
            self._on_screen, self._refresh_at = wanted, 0.0
        if not self._asked.issuperset([*self._polled, *self._on_screen]):
            self.worker.wake()

    def read_everything(self) -> None:
        """Codes that others depend on go first, since they decide what is shown and how."""
        profile = self.data.profile
        deciding_codes = [code for code in profile.parameters if profile.dependents_of(code)]
        codes = [*deciding_codes, *profile.settings, *profile.card_objects]
        self._asked = set()
        self._backlog = deque(codes if self._connection else [])

    @property
    def loaded(self) -> bool:
        return not self._backlog

    @property
    def late(self) -> bool:
        """A busy drive or a long timeout delays a poll long before the link counts as lost."""
        return bool(self._connection) and time.monotonic() > self._answered_at + _LATE_AFTER

    def run(
        self,
        job: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[KeypadError], object],
        *,
        urgent: bool = False,
    ) -> None:
        def work() -> None:
            try:
                self.post(partial(done, job()))
            except KeypadError as error:
                self.post(partial(failed, error))

        self.worker.submit(work, urgent=urgent)

    def start_motor(
        self, command: Command, pressed_at: float, failed: Callable[[KeypadError], object]
    ) -> None:
        """Urgent like STOP, so that the two reach the drive in the order they were pressed."""
        start = self.run_keys.wanted = Start(command, pressed_at)
        self.run(partial(self.run_keys.start, start), lambda _: None, failed, urgent=True)
        self.starts_queued += 1

    def stop_motor(
        self, done: Callable[[None], None], failed: Callable[[KeypadError], object]
    ) -> None:
        """Ahead of every job, and of a read that waits for its reply. Any thread may call it."""

        def stop() -> None:
            self._hurried = self._stop_waits = False
            self.run_keys.stop()

        self.run_keys.wanted = None
        # A key held down on a silent line would otherwise queue minutes of stops.
        if not self._stop_waits:
            self._stop_waits = True
            self._hurry()
            self.run(stop, done, failed, urgent=True)

    def disarm(self, done: Callable[[str], None], failed: Callable[[KeypadError], object]) -> None:
        def disarm() -> str:
            self._hurried = False
            return self.run_keys.disarm()

        self._hurry_our_stop()
        self.run(disarm, done, failed, urgent=True)

    def _terminal_is_silent(self) -> None:
        """Urgent like STOP, since a long job does not poll."""

        def check() -> str:
            self._hurried = False
            return self.run_keys.check_terminal()

        self._hurry_our_stop()
        self.run(
            check,
            lambda news: self._warn(news) if news else None,
            lambda error: self._warn(str(error)),
            urgent=True,
        )

    def _hurry_our_stop(self) -> None:
        self.run_keys.wanted = None
        if self.run_keys.started:
            self._hurry()

    def _report(self, news: str) -> None:
        if news:
            self.post(partial(self._warn, news))

    def _hurry(self) -> None:
        if self._connection:
            self._hurried = True
            self._connection.traffic.hurry()

    def progress(self, report: Progress, stopped: Callable[[], bool] = lambda: False) -> Progress:
        """For a long read: between its requests, STOP gets out and the screen stays live."""

        def between(done: int, total: int) -> None:
            self.worker.run_urgent()
            if self.closing or stopped():
                raise Declined("Stopped on request. Nothing was changed.")
            if self._connection and not self._lost:
                self._serve_screen(self._connection)
            if done == total or time.monotonic() > self._reported_at + 0.1:
                self._reported_at = time.monotonic()
                self.post(partial(report, done, total))

        return between

    def _idle(self) -> float | None:
        connection = self._connection
        if connection is None or isinstance(self._lost, WrongDrive):
            return None
        if self._lost and time.monotonic() < self._poll_at:
            return self._poll_at - time.monotonic()
        try:
            if self._lost:
                connection.reconnect()
                self._lost = None
                self._report(self.run_keys.after_reconnect())
                self.read_everything()
            self._serve_screen(connection)
            if self._backlog and not self.closing:
                backlog = self._backlog
                chunk = [backlog[i] for i in range(min(len(backlog), _CHUNK))]
                self._read(connection, chunk, unread_only=True)
                while backlog and backlog[0] in self._asked:
                    backlog.popleft()
                return 0
        except KeypadError as error:
            if self._hurried:
                # The read was cut short for a STOP. The next poll will tell how the link is.
                return 0
            if isinstance(error, WrongDrive):
                connection.drive.mark_replaced(error)
            self._lost = error
            self._poll_at = time.monotonic() + _RECONNECT_INTERVAL
            self.run_keys.lose_link()
            self.post(partial(self.data.lose_link, str(error)))
        return max(self._poll_at - time.monotonic(), 0)

    def _serve_screen(self, connection: Connection) -> None:
        stale = time.monotonic() > self._refresh_at
        if stale:
            self._refresh_at = time.monotonic() + _REFRESH_INTERVAL
        self._read(connection, self._on_screen, unread_only=not stale)
        if time.monotonic() >= self._poll_at or not self._asked.issuperset(self._polled):
            self._poll(connection)

    def _read(self, connection: Connection, codes: list[str], *, unread_only: bool) -> None:
        asked = self._asked
        if codes := [code for code in codes if not (unread_only and code in asked)]:
            reading = self._read_past_refusals(connection, codes)
            self.post(partial(self.data.values.take, reading))
            asked.update(codes)

    def _read_past_refusals(self, connection: Connection, codes: list[str]) -> Reading:
        """A code that the drive never gives must not take the whole screen offline."""
        reading = Reading()
        try:
            connection.drive.read(codes, lambda *_: self.worker.run_urgent(), into=reading)
        except Unread as error:
            unread = set(codes).difference(reading.words, reading.absent, reading.unreachable)
            # An old value must not look like a live one, and an unread trip not like no trip.
            needed = {*trip_codes(connection.profile), *self.run_keys.watched_codes}
            if unread & needed or any(code in self.data.values.words for code in unread):
                raise
            if not unread <= self._asked:
                self._report(str(error))
        return reading

    def _poll(self, connection: Connection) -> None:
        started, profile, asked = time.monotonic(), connection.profile, self._asked
        status = connection.drive.status()
        codes = [*self._polled, *trip_codes(profile), *self.run_keys.watched_codes]
        reading = self._read_past_refusals(connection, codes)
        asked.update(codes)
        self._answered_at = time.monotonic()
        self._report(self.run_keys.check(status, reading.words, polled_at=started))
        # Armed, the line is polled faster than a screen over SSH should be painted.
        if not self.run_keys.armed or started >= self._shown_at + KEEP_ALIVE_INTERVAL:
            self._shown_at = started
            trips = active_trips(profile, reading.words)
            self.post(partial(self.data.take_poll, reading, status, trips))
        self._poll_at = time.monotonic() + (
            _ARMED_INTERVAL if self.run_keys.armed else KEEP_ALIVE_INTERVAL
        )

    def close(self) -> str:
        """Stop a motor that we started, and release the line. Returns what the user must know."""
        # A second caller waits, or it would end the process before the stop has gone out.
        with self._close_lock:
            if not self.closing:
                self.closing = True
                self._hurry_our_stop()
                self.worker.submit(self.run_keys.leave, urgent=True)
                self.worker.close(self.data.target.close, _CLOSING_TIMEOUT)
                self.data.staged.store_again()
        return self.run_keys.exit_message
