"""Bytes to and from a serial port or a TCP connection."""

from abc import ABC, abstractmethod

GLANCE = 0.05  # a wait looks up this often, to see whether a stop is waiting behind it


class Stream(ABC):
    """Raises PortError when the port or connection goes away."""

    name: str
    character_time = 0.0  # seconds on the wire for one byte, where that is known
    reconnects = False
    openings = 1

    @abstractmethod
    def send(self, data: bytes) -> None: ...

    @abstractmethod
    def receive(self, timeout: float) -> bytes:
        """What has arrived, as soon as there is any. Empty after `timeout` seconds."""

    @abstractmethod
    def close(self) -> None: ...

    def dropped(self) -> bool:
        return False
