"""The EtherNet/IP link: words by CIP, in a session with a card that is known."""

from abc import abstractmethod

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.enip.identity import CardIdentity, read_identity
from keypad_tui.links.enip.objects import FAULT_RESET, Path
from keypad_tui.links.enip.session import Session
from keypad_tui.links.link import Link
from keypad_tui.links.retries import RetryPolicy
from keypad_tui.model.errors import (
    Absent,
    DeviceFailure,
    Garbled,
    NoAnswer,
    PortError,
    Refused,
    Unread,
    WrongDrive,
)


class EnipLink(Link):
    """Each card's subclass says where the manual's addresses lie among its objects."""

    resets_trips = True

    def __init__(self, address: DriveAddress, session: Session) -> None:
        super().__init__(address, session.traffic)
        self.session = session
        self.identity: CardIdentity | None = None
        self._retries = RetryPolicy(
            self.traffic, address.timeout, (NoAnswer, Garbled, PortError, DeviceFailure)
        )
        self._sessions = 0
        self._identified = False

    @abstractmethod
    def _check_identity(self, identity: CardIdentity) -> None:
        """Raises WrongDrive for another kind of card, where a maker's own objects mean nothing."""

    def identify(self) -> None:
        try:
            self._retries.read(self._ensure_session)
        except Refused as refusal:
            # A card that was known may come back; another kind of device will not become one.
            kind = Unread if self.identity else WrongDrive
            raise kind(
                f"The device at {self.session.stream.name} does not say what it is: {refusal}. "
                "Check the address, and try again."
            ) from None

    def _ensure_session(self) -> None:
        """No request goes into a new session before the card behind it is known."""
        if self.session.dropped():
            self._identified = False
            self.session.register()
        if self._identified:
            return
        identity = read_identity(self.session, self.identity)
        self._check_identity(identity)
        if self.traffic.memory.setdefault(f"card at {self.address.line}", identity) != identity:
            raise WrongDrive(
                f"Another card now answers at {self.address}. Check which drive is connected, "
                "and open it again."
            )
        self.identity, self._identified = identity, True
        self._sessions += 1
        self._count_openings()

    def _count_openings(self) -> None:
        self.openings = self._sessions

    def _get(self, path: Path) -> int:
        def ask() -> bytes:
            self._ensure_session()
            return self.session.get(path)

        value = self._retries.read(ask)
        if any(value[2:]):
            raise Garbled(
                f"{self.session.stream.name} gave [{value.hex(' ')}] for {path}, which is not a "
                "16-bit word. Check that the address is the drive's."
            )
        return int.from_bytes(value, "little")

    def _set(self, path: Path, word: int) -> None:
        self.identify()
        self._retries.write(lambda: self.session.set(path, word), dropped=self.dropped)

    def reset_trip(self) -> None:
        """The card acts on the change from 0 to 1. A PLC's own reset needs the 0 back."""
        for flag in (0, 1, 0):
            self._set(FAULT_RESET, flag)

    def number(self, path: Path) -> int | None:
        """An attribute of up to 16 bits, or None if the card lacks it."""
        try:
            return self._get(path)
        except Absent:
            return None
        except Refused as refusal:
            raise Unread(
                f"Could not read {path}, as {refusal}. Check the drive, and try again."
            ) from None

    def number_if_given(self, path: Path) -> int | None:
        """As `number`, for an attribute that the caller can do without."""
        try:
            return self._get(path)
        except Refused:
            return None

    def dropped(self) -> bool:
        return self.session.dropped()

    def close(self) -> None:
        self.session.close()
