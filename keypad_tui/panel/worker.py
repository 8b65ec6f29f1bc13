"""The one thread that owns a line, so that a screen never waits for a drive."""

import threading
from collections import deque
from collections.abc import Callable

Job = Callable[[], None]


class Worker:
    """Runs jobs in order. Between them it calls `idle`, which returns how long it may sleep."""

    def __init__(
        self, idle: Callable[[], float | None], on_crash: Callable[[Exception], None]
    ) -> None:
        self._idle = idle
        self._on_crash = on_crash
        self._jobs: deque[Job] = deque()
        self._urgent: deque[Job] = deque()
        self._wake = threading.Event()
        self._closing = False
        self._thread = threading.Thread(target=self._run, name="line", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def submit(self, job: Job, *, urgent: bool = False) -> None:
        (self._urgent if urgent else self._jobs).append(job)
        self.wake()

    def wake(self) -> None:
        self._wake.set()

    def run_urgent(self) -> None:
        """A long job calls this between its requests, so that STOP never waits for it."""
        while self._urgent:
            self._urgent.popleft()()

    def close(self, last: Job, timeout: float) -> None:
        """Drop the jobs that have not started, run `last`, and end."""
        self._jobs.clear()
        self._jobs.append(last)
        self._closing = True
        self.wake()
        self._thread.join(timeout)

    def _run(self) -> None:
        while self._jobs or self._urgent or not self._closing:
            self._wake.clear()
            try:
                self.run_urgent()
                if self._jobs:
                    self._jobs.popleft()()
                elif not self._closing:
                    self._wake.wait(self._idle())
            # The thread must continue after a bug, or a motor that we started would get no stop.
            except Exception as error:
                self._on_crash(error)
                self._wake.wait(1)
