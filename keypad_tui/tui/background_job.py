"""Jobs on links of their own, which must be stopped and awaited before the process ends."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar

from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.session import Host

T = TypeVar("T")

_LONGEST_WAIT_AT_EXIT = 60
_running: set["BackgroundJob"] = set()


class BackgroundJob:
    """The job asks `stopped` between its steps."""

    def __init__(self) -> None:
        self.exit_message = ""  # for a user whose screen ends before the job does
        self.ended = threading.Event()
        self._stop = threading.Event()

    def stop(self) -> None:
        self._stop.set()

    def stopped(self) -> bool:
        return self._stop.is_set()

    def start(
        self,
        host: Host,
        job: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[KeypadError], object],
    ) -> None:
        def run() -> T:
            try:
                return job()
            finally:
                self.ended.set()
                # Only a screen that is still there takes it off the list.
                host.post(lambda: _running.discard(self))

        _running.add(self)
        host.run_in_background(run, done, failed)


def stop_background_jobs() -> None:
    for job in list(_running):
        job.stop()


def finish_background_jobs() -> str:
    """Returns once each has ended, between two writes, with what the user must know."""
    jobs, deadline = list(_running), time.monotonic() + _LONGEST_WAIT_AT_EXIT
    stop_background_jobs()
    for job in jobs:
        job.ended.wait(deadline - time.monotonic())
    return "\n".join(filter(None, (job.exit_message for job in jobs)))
