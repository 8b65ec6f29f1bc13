"""One request and its reply, on a line that may be shared, slow or noisy."""

from abc import ABC, abstractmethod

from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.messages import Request
from keypad_tui.links.stream import Stream

_HURRIED_TIMEOUT = 0.15


class Line(ABC):
    GLANCE = 0.05  # a wait looks up this often, to see whether a stop is waiting behind it

    def __init__(self, stream: Stream, timeout: float, traffic: Traffic) -> None:
        self.stream = stream
        self.timeout = timeout
        self.traffic = traffic

    @abstractmethod
    def exchange(self, unit: int, request: Request, *, urgent: bool = False) -> bytes:
        """Send the request once, and return the PDU that answers it, which may be an exception.

        An `urgent` request does not wait for late replies, nor give way to another master.
        """

    def reply_timeout(self, request: Request) -> float:
        """How long to wait for the reply, as things stand now."""
        if self.traffic.hurried and not request.is_write:
            return min(self.timeout, _HURRIED_TIMEOUT)
        return self.timeout
