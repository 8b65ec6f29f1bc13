"""One request and its reply, on a line that may be shared, slow or noisy."""

from abc import ABC, abstractmethod

from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.messages import Request
from keypad_tui.links.stream import Stream


class Line(ABC):
    def __init__(self, stream: Stream, timeout: float, traffic: Traffic) -> None:
        self.stream = stream
        self.timeout = timeout
        self.traffic = traffic

    @abstractmethod
    def exchange(self, unit: int, request: Request) -> bytes:
        """Send the request once, and return the PDU that answers it, which may be an exception."""
