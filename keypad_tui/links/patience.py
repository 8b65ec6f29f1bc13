"""When a request to a card may be sent again."""

import time
from collections.abc import Callable
from typing import TypeVar

from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import Garbled, LinkError, NoAnswer, Refused

T = TypeVar("T")
_BUSY_TIMEOUTS = 10


class Busy(Refused):
    """The card did not act, and may if it is asked again."""


class Patience:
    def __init__(
        self, traffic: Traffic, timeout: float, passing: tuple[type[LinkError], ...]
    ) -> None:
        self._traffic = traffic
        self._timeout = timeout
        self._passing = passing  # the failures that a second try may get past
        self._ever_answered = False

    def write(self, ask: Callable[[], T]) -> T:
        """Only busy is a reason to write again, since only it says that nothing was done."""
        give_up = time.monotonic() + _BUSY_TIMEOUTS * self._timeout
        while True:
            try:
                answer = ask()
            except Busy:
                if time.monotonic() > give_up:
                    raise
            else:
                self._ever_answered = True
                return answer
            self._traffic.retries += 1
            time.sleep(self._timeout / 10)

    def read(self, ask: Callable[[], T]) -> T:
        failure: LinkError | None = None
        for _ in range(3 if self._ever_answered else 2):
            self._traffic.retries += failure is not None
            try:
                return self.write(ask)
            except Busy as busy:
                # As a refusal, it would mark the code as one that the drive lacks.
                raise LinkError(f"No value came, as {busy}. Wait, and try again.") from None
            except self._passing as error:
                # Garbage says more about the cause than the silence that may follow it.
                if not (isinstance(failure, Garbled) and isinstance(error, NoAnswer)):
                    failure = error
                if self._traffic.hurried:
                    break
        raise failure or AssertionError
