"""The contract that every link keeps."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from keypad_tui.links.address import DriveAddress
from keypad_tui.model.parameter import Port


@dataclass
class Traffic:
    """A link's counters, and where its frames are reported. It outlives a reconnection."""

    trace: Callable[[str], None] | None = None
    requests: int = 0
    timeouts: int = 0
    garbled: int = 0
    refusals: int = 0
    retries: int = 0

    def sent(self, frame: bytes, meaning: str) -> None:
        self.requests += 1
        self.note(">", frame, meaning)

    def received(self, frame: bytes, meaning: str) -> None:
        self.note("<", frame, meaning)

    def note(self, direction: str, frame: bytes, meaning: str) -> None:
        if self.trace:
            self.trace(f"{direction} {frame.hex(' ').upper()}  {meaning}")


class Link(ABC):
    """Words by the manual's address. Calls block, and only one thread may make them.

    `Refused` means that the drive did not act. After any `LinkError` it may have. A link never
    sends a write twice on its own, and never hands over a reply to another request.
    """

    max_words = 1  # in one request
    port: Port | None = Port.CARD  # None where only the drive's own settings can tell
    card: str | None = None  # the card that this link proves to be fitted
    offsets: Sequence[int] = (0,)  # what may lie between the manual's address and the wire's
    offset = 0
    openings = 1  # counts up when the link reconnects, as another drive may then be behind it

    def __init__(self, address: DriveAddress, traffic: Traffic) -> None:
        self.address = address
        self.traffic = traffic

    @abstractmethod
    def read(self, address: int, count: int) -> list[int]:
        """`count` words, from `address` up."""

    @abstractmethod
    def write(self, address: int, word: int) -> None:
        """Returns when the drive has acknowledged."""

    @abstractmethod
    def close(self) -> None:
        """Never raises, and may be called twice."""

    def out_of_reach(self, address: int) -> str:
        """Why this link cannot get at a word. Empty where it can."""
        return ""

    def dropped(self) -> bool:
        """Whether the other end has hung up, so that the next request must reconnect."""
        return False

    def details(self) -> dict[str, str]:
        """What the card itself says about its identity and state, in words, by label."""
        return {}

    def dialled(self, option: str) -> str:
        """The value in use for a DRIVE option that a parameter can change."""
        return self.address.option(option)

    def moved(self, options: Mapping[str, str]) -> DriveAddress:
        """Where the drive will be once these options hold."""
        return self.address.with_options(options)

    def cannot_follow(self, option: str) -> str:
        """Why a new value of this option cannot be taken up from here. Empty where it can."""
        return ""
