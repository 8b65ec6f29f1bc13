"""One request and its reply, on a line that may be shared, slow or noisy."""

import math
import time
from abc import ABC, abstractmethod

from keypad_tui.links.gap import Gap
from keypad_tui.links.link import NO_DOUBT, Doubt, Traffic
from keypad_tui.links.stations.protocol import Request
from keypad_tui.links.stream import Stream

_HURRIED_TIMEOUT = 0.15
CONNECTION_ADVICE = (
    "A gateway that is slow to start needs a longer timeout=, and one that takes a single "
    "connection may be in use by another client."
)


class Line(ABC):
    def __init__(self, stream: Stream, timeout: float, traffic: Traffic, gap: str = "") -> None:
        self.stream = stream
        self.timeout = timeout
        self.traffic = traffic
        self._rest: Gap = traffic.memory.setdefault(f"{stream.name} gap", Gap(gap))
        self._last_heard = -math.inf

    @abstractmethod
    def exchange(self, unit: int, request: Request, *, urgent: bool = False) -> bytes:
        """Send the request once, and return its reply, which may be a refusal.

        An `urgent` request does not wait for late replies, nor give way to another master.
        """

    def doubt(self, unit: int) -> Doubt:
        return NO_DOUBT

    def confirm(self, unit: int) -> None:  # noqa: B027  # a transaction id leaves no doubt
        """As `Link.confirm_replies`."""

    def close(self) -> None:
        self.stream.close()

    def _pause(self) -> float:
        return time.perf_counter() - self._last_heard

    def reply_timeout(self, request: Request) -> float:
        """How long to wait for the reply, as things stand now."""
        if self.traffic.hurried and not request.is_write:
            return min(self.timeout, _HURRIED_TIMEOUT)
        return self.timeout
