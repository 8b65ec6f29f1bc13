"""What a protocol must tell the line about its requests and frames."""

from abc import ABC, abstractmethod
from collections.abc import Container
from dataclasses import dataclass


@dataclass(frozen=True)
class Request(ABC):
    """A reply, here and on the line, is its frame without the station and the checksum."""

    function: int
    address: int  # as on the wire
    operand: int  # the count to read, or the word to write

    def __str__(self) -> str:
        if self.is_write:
            return f"write {self.operand} to wire address {self.address:04X}"
        return f"read {self.operand} from wire address {self.address:04X}"

    @property
    @abstractmethod
    def is_write(self) -> bool: ...

    @abstractmethod
    def encode(self) -> bytes: ...

    @abstractmethod
    def reply_shape(self) -> tuple[bytes, int]:
        """How the good reply to this request starts, and how long it is."""

    @abstractmethod
    def is_answered_by(self, reply: bytes) -> bool:
        """With data, an acknowledgement or a refusal."""


class SerialProtocol(ABC):
    overhead: int  # the bytes that a frame adds to a reply
    echo_passes_for_acknowledgement: bool
    marker_is_last_resort: bool  # a read of an unusual length is tried before it

    @abstractmethod
    def read(self, address: int, count: int) -> Request: ...

    @abstractmethod
    def marker(self, address: int) -> Request:
        """A harmless request of a kind that is otherwise never sent."""

    @abstractmethod
    def frame(self, unit: int, request: Request) -> bytes: ...

    @abstractmethod
    def find_reply(
        self, heard: bytes, unit: int, request: Request, *, final: bool
    ) -> tuple[int, int] | None:
        """Where the first intact frame that fits the request starts and ends."""

    @abstractmethod
    def holds_request(self, heard: bytes, ours: Container[bytes]) -> bool:
        """Whether an intact request is among these bytes that is not one of `ours`."""

    @abstractmethod
    def reply_in(self, frame: bytes) -> bytes: ...

    @abstractmethod
    def is_refusal(self, reply: bytes) -> bool: ...

    @abstractmethod
    def describe(self, reply: bytes) -> str:
        """For the trace."""

    def is_read(self, request: Request) -> bool:
        """Not a write, and not the marker."""
        return request == self.read(request.address, request.operand)
