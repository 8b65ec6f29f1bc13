"""Jobs on links of their own, which must be stopped and awaited before the process ends."""

import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from keypad_tui.model.errors import KeypadError

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

T = TypeVar("T")
_CLOSING_PATIENCE = 60

_running: set["Errand"] = set()
_ending = threading.Event()


class Errand:
    """The job asks `stopped` between its steps."""

    def __init__(self) -> None:
        self.parting_word = ""  # for a user whose screen ends before the job does
        self._stop = threading.Event()
        self._ended = threading.Event()

    def stop(self) -> None:
        self._stop.set()

    def stopped(self) -> bool:
        return self._stop.is_set() or _ending.is_set()

    def start(
        self,
        shell: "KeypadApp",
        job: Callable[[], T],
        done: Callable[[T], None],
        failed: Callable[[KeypadError], None],
    ) -> None:
        def run() -> T:
            try:
                return job()
            finally:
                self._ended.set()
                if not _ending.is_set():
                    _running.discard(self)

        _running.add(self)
        shell.aside(run, done, failed)


def finish_errands() -> str:
    """Returns once each has ended, between two writes, with what the user must know."""
    _ending.set()
    deadline = time.monotonic() + _CLOSING_PATIENCE
    errands = list(_running)
    for errand in errands:
        errand._ended.wait(deadline - time.monotonic())
    return "\n".join(filter(None, (errand.parting_word for errand in errands)))
