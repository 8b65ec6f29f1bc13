"""When a request may be sent again. Every link asks here."""

import time
from collections.abc import Callable
from typing import TypeVar

from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import Absent, Garbled, LinkError, NoAnswer, OutOfRange, Refused

T = TypeVar("T")
_BUSY_TIMEOUTS = 10
_PROBES = 6
_LONGEST_PAUSE = 0.1


class Busy(Refused):
    """The drive or its card did not act, and may if it is asked again."""


class RetryPolicy:
    """`retry_on` names the failures of this link that a second read may get past."""

    def __init__(
        self, traffic: Traffic, timeout: float, retry_on: tuple[type[LinkError], ...]
    ) -> None:
        self._traffic = traffic
        self._timeout = timeout
        self._retry_on = retry_on
        self._ever_answered = False

    def write(
        self,
        ask: Callable[[], T],
        *,
        urgent: bool = False,
        dropped: Callable[[], bool] = lambda: False,
    ) -> T:
        """Only busy is a reason to write again, since only it says that nothing was done.

        The write is not repeated once the link has `dropped`, as a new connection may end at
        another drive. An `urgent` write is the stop that other requests give way to.
        """
        give_up = time.perf_counter() + _BUSY_TIMEOUTS * self._timeout
        while True:
            try:
                answer = ask()
            except Busy:
                if time.perf_counter() > give_up or (self._traffic.hurried and not urgent):
                    raise
                self._pause()
                if dropped():
                    raise
            except Refused:
                self._ever_answered = True
                raise
            else:
                self._ever_answered = True
                return answer
            self._traffic.retries += 1

    def read(self, ask: Callable[[], T], tries: int | None = None) -> T:
        """Three tries, or two until the drive has first answered.

        `Absent` and `OutOfRange` are about the request itself, so they are final. Any other
        refusal may pass, and is raised only when the last try meets it.
        """
        failure: LinkError | Refused | None = None
        for _ in range(tries or (3 if self._ever_answered else 2)):
            if failure:
                self._traffic.retries += 1
            if isinstance(failure, Refused):
                self._pause()
            try:
                return self.write(ask)
            except Busy as busy:
                # Ten timeouts have passed, so asking for the next code is of no use.
                raise LinkError(f"No value came, as {busy}. Wait, and try again.") from None
            except (Absent, OutOfRange):
                raise
            except Refused as refusal:
                failure = refusal
            except self._retry_on as error:
                # Garbage says more about the cause than the silence that may follow it.
                if not (isinstance(failure, Garbled) and isinstance(error, NoAnswer)):
                    failure = error
            if self._traffic.hurried:
                break
        raise failure or AssertionError

    def probe(self, ask: Callable[[], object]) -> bool:
        """Whether anything answers at an address that should be free. A damaged frame proves
        neither, so it takes an answer or two clean silences."""
        silences, damage = 0, None
        for _ in range(_PROBES):
            try:
                ask()
            except NoAnswer:
                silences += 1
                if silences == 2:
                    return False
            except Garbled as error:
                damage = error
            else:
                return True
        raise Garbled(f"Cannot tell whether the new address is free. {damage}")

    def _pause(self) -> None:
        time.sleep(min(self._timeout / 10, _LONGEST_PAUSE))
