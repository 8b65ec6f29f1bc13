"""The contract that every link keeps."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from keypad_tui.links.address import DriveAddress
from keypad_tui.model.errors import LineInUse
from keypad_tui.model.profile.card_objects import OFF_THIS_LINK, is_object
from keypad_tui.model.profile.parameter import Port

_HURRY_SECONDS = 2.0


@dataclass
class Traffic:
    """A link's counters, and where its frames are reported. It outlives a reconnection."""

    trace: Callable[[str], None] | None = None
    requests: int = 0
    timeouts: int = 0
    garbled: int = 0
    refusals: int = 0
    retries: int = 0
    # What a link has learnt about a line and needs again when it is reopened, by the line's name.
    memory: dict[str, Any] = field(default_factory=dict, repr=False)
    hurry_until: float = field(default=0.0, repr=False)

    def hurry(self) -> None:
        """A stop is waiting for the link, so a read that gets no answer should give up at once.
        Any thread may call this."""
        self.hurry_until = time.perf_counter() + _HURRY_SECONDS

    @property
    def hurried(self) -> bool:
        return time.perf_counter() < self.hurry_until

    def sent(self, frame: bytes, meaning: str) -> None:
        self.requests += 1
        self.note(">", frame, meaning)

    def received(self, frame: bytes, meaning: str) -> None:
        self.note("<", frame, meaning)

    def note(self, direction: str, frame: bytes, meaning: str) -> None:
        if self.trace:
            self.trace(f"{direction} {frame.hex(' ').upper()}  {meaning}")


class Doubt(NamedTuple):
    """On a line whose replies do not say whom they answer."""

    replies: int = 0  # how many of the latest may still turn out to be another client's
    mix_ups: int = 0  # how often that has happened
    shared: bool = False  # whether the line can have other clients
    second_client: bool = False  # whether a reply to one was ever heard


NO_DOUBT = Doubt()


class Loan(NamedTuple):
    """The terms on which a second link may use a line."""

    timeout: float
    keep_alive: Callable[[], None]  # lets the owner make a request, if one is due


class CyclicWord(NamedTuple):
    """A word of the PLC's exchange, as the card itself gives it."""

    word: int
    place: str  # the object that it was read from
    bits: frozenset[int] | None = None  # the known ones, where the card gives it bit by bit


class SecondClient(LineInUse):
    def __init__(self, address: DriveAddress) -> None:
        super().__init__(
            f"A second client is reading {address}, and its replies look the same as ours. "
            "Stop the other client, or set the serial server to answer only the client that asked."
        )


class Link(ABC):
    """Words by the manual's address. Calls block, and only one thread may make them.

    `Refused` means that the drive did not act. After any `LinkError` it may have. A link never
    sends a write twice on its own, and never hands over a reply to another of its requests.
    Where it may hand over another client's, `doubt` tells.
    """

    max_words = 1  # in one request
    port: Port | None = Port.CARD  # None where only the drive's own settings can tell
    card: str | None = None  # the card that this link proves to be fitted
    offsets: Sequence[int] = (0,)  # what may lie between the manual's address and the wire's
    offset = 0
    reaches_whole_drive = False  # `out_of_reach` never objects, so a long read need not ask
    reaches_objects = False  # the settings that the card holds itself
    resets_trips = False  # whether `reset_trip` works
    clears_fault_history = False  # whether `clear_fault_history` works
    lends_line = False  # whether `lend` works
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

    def write_urgently(self, address: int, word: int) -> None:
        """As `write`, for a stop: without the waits that follow trouble on the line."""
        self.write(address, word)

    @abstractmethod
    def close(self) -> None:
        """Never raises, and may be called twice."""

    def reset_trip(self) -> None:
        """In the card's own way. Returns when the card has taken the request."""
        raise NotImplementedError

    def clear_fault_history(self) -> int:
        """Returns the faults that the card counts afterwards."""
        raise NotImplementedError

    def doubt(self) -> Doubt:
        return NO_DOUBT

    def confirm_replies(self) -> None:  # noqa: B027  # most links are never in doubt
        """Settle the doubt: if any reply so far was another client's, `mix_ups` now counts it."""

    def cannot_reach(self, address: int) -> str:
        """Why this link cannot reach a word. Empty where it can."""
        if is_object(address):
            return "" if self.reaches_objects else OFF_THIS_LINK
        return self.out_of_reach(address)

    def out_of_reach(self, address: int) -> str:
        """As `cannot_reach`, for an address of the drive."""
        return ""

    def read_cyclic_word(self, name: str) -> CyclicWord | None:
        """None where the card has no object for that word."""
        return None

    def why_no_cyclic_data(self) -> str:
        """What stops the exchange with the PLC, if this link can tell."""
        return ""

    def overwrites(self, address: int) -> str:
        """Why a word that is written over this link will not last. Empty where it will."""
        return ""

    @property
    def uses_modbus_tcp(self) -> bool:
        """A drive may take the end of such a connection for a lost command."""
        return self.address.scheme == "tcp"

    def dropped(self) -> bool:
        """Whether the other end has hung up, so that the next request must reconnect."""
        return False

    def details(self) -> dict[str, str]:
        """What the card itself says about its identity and state, in words, by label."""
        return {}

    def option_in_use(self, option: str) -> str:
        """The value in use for a DRIVE option that a parameter can change."""
        return self.address.option(option)

    def moved(self, options: Mapping[str, str]) -> DriveAddress:
        """Where the drive will be once these options hold."""
        return self.address.with_options(options)

    def station_answers(self, address: DriveAddress) -> bool | None:
        """Whether anything is at another address on this line. None where only connecting tells."""
        return None

    def lend(self, address: DriveAddress, loan: Loan) -> "Link":
        """A link to another station on this line. Closing it leaves the line open."""
        raise NotImplementedError

    def cannot_follow(self, option: str, value: str) -> str:
        """Why this new value of an option cannot be taken up from here. Empty where it can."""
        return ""
