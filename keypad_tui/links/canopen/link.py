"""The CANopen link: each word is an SDO."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.canopen.aborts import WrongLength
from keypad_tui.links.canopen.adapter import Adapter
from keypad_tui.links.canopen.details import describe_card
from keypad_tui.links.canopen.objects import CONTROLWORD, ERROR_COUNT, FAULT_RESET, ObjectAddress
from keypad_tui.links.canopen.sdo import SdoChannel, Value
from keypad_tui.links.canopen.settings import NodeSettings
from keypad_tui.links.canopen.terms import CardTerms
from keypad_tui.links.gap import Gap
from keypad_tui.links.link import Link, Loan
from keypad_tui.links.retries import RetryPolicy
from keypad_tui.model.errors import DeviceFailure, Garbled, NoAnswer, Refused
from keypad_tui.model.profile.card_objects import is_object

T = TypeVar("T")


class CanopenLink(Link):
    """Each card's subclass says where the manual's addresses lie among its objects."""

    lends_line = reaches_objects = resets_trips = clears_fault_history = True

    def __init__(self, address: DriveAddress, adapter: Adapter, terms: CardTerms) -> None:
        super().__init__(address, adapter.traffic)
        self.channel = SdoChannel(adapter, address.station, Gap(address.option("gap")), terms)
        self._retries = RetryPolicy(
            self.traffic, address.timeout, (NoAnswer, Garbled, DeviceFailure)
        )
        self._settings = NodeSettings(self._read_object, self._write_object)

    @abstractmethod
    def _entry(self, address: int) -> ObjectAddress:
        """The object that holds a word. Raises Absent where there is none."""

    @abstractmethod
    def _fits_a_byte(self, address: int) -> bool:
        """Whether one byte can be the whole value."""

    @abstractmethod
    def check_identity(self) -> None:
        """Raises WrongDrive if the node is not this card."""

    def read(self, address: int, count: int) -> list[int]:
        return [self._word(each) for each in range(address, address + count)]

    def write(self, address: int, word: int) -> None:
        if is_object(address):
            self._settings.write(address, word)
            return
        entry = self._entry(address)
        try:
            self._download(entry, word, 2)
        except WrongLength:
            # The manual gives these objects no type. The card did not act, so ask it for the width.
            width = len(self._upload(entry).data)
            if width not in (1, 3, 4) or word >> 8 * width:
                raise
            self._download(entry, word, width)

    def reset_trip(self) -> None:
        """The bit acts as it rises. No word here has a bit that enables the drive."""
        for word in (0, FAULT_RESET, 0):
            self._write_object(CONTROLWORD, word)

    def clear_fault_history(self) -> int:
        self._write_object(ERROR_COUNT, 0)
        return self._read_object(ERROR_COUNT)

    def _read_object(self, entry: ObjectAddress) -> int:
        return self._read_with_retries(lambda: self._ask_for_object(entry))

    def _ask_for_object(self, entry: ObjectAddress) -> int:
        value = self.channel.read(entry)
        rest = value.data[entry.width :] if value.sized else b""
        if len(value.data) < entry.width or any(rest):
            raise self._garbled(entry, value, f"a value of {8 * entry.width} bits")
        return value.number(entry.width)

    def _write_object(self, entry: ObjectAddress, value: int) -> None:
        self._download(entry, value, entry.width)

    def _word(self, address: int) -> int:
        if is_object(address):
            return self._settings.read(address)
        return self._read_with_retries(lambda: self._ask_for_word(address))

    def _ask_for_word(self, address: int) -> int:
        entry = self._entry(address)
        value = self.channel.read(entry)
        word, rest = value.number(2), value.data[2:] if value.sized else b""
        padding = (b"\0", b"\xff") if word & 0x8000 else (b"\0",)
        whole = len(value.data) >= 2 or (value.data and self._fits_a_byte(address))
        if not whole or all(rest.strip(byte) for byte in padding):
            raise self._garbled(entry, value, "a 16-bit word")
        return word

    def _garbled(self, entry: ObjectAddress, value: Value, expected: str) -> Garbled:
        self.traffic.garbled += 1
        return Garbled(
            f"Node {self.address.station} gave [{value.data.hex(' ')}] for {entry}, which is "
            f"not {expected}. Check that no other node has this id."
        )

    def _upload(self, entry: ObjectAddress) -> Value:
        return self._read_with_retries(lambda: self.channel.read(entry))

    def _read_with_retries(self, ask: Callable[[], T]) -> T:
        try:
            return self._retries.read(ask)
        finally:
            self._count_boot_ups()

    def _download(self, entry: ObjectAddress, word: int, width: int) -> None:
        self._retries.write(lambda: self.channel.write(entry, word.to_bytes(width, "little")))

    def _if_present(self, entry: ObjectAddress) -> Value | None:
        try:
            return self._upload(entry)
        except Refused:
            return None

    def _count_boot_ups(self) -> None:
        # The node that has started up under this id may be another one.
        self.openings = 1 + self.channel.bus_events.boot_ups

    def dropped(self) -> bool:
        self.channel.catch_up()
        self._count_boot_ups()
        return False

    def details(self) -> dict[str, str]:
        return describe_card(self.channel, self._if_present)

    def moved(self, options: Mapping[str, str]) -> DriveAddress:
        return with_bus_options(self.address, options)

    def cannot_follow(self, option: str, value: str) -> str:
        return self.channel.adapter.why_no_rate(int(value)) if option == "bitrate" else ""

    def station_answers(self, address: DriveAddress) -> bool | None:
        """Asks at the rate in use, since a frame at a new one would disturb the bus."""
        if address.station == self.address.station:
            return False
        return self._retries.probe(lambda: self.channel.call(address.station))

    def lend(self, address: DriveAddress, loan: Loan) -> Link:
        """A node watches its PLC and not our requests, so the owner needs no keep-alive."""
        link = type(self)(address, self.channel.adapter, self.channel.terms)
        link.channel.lender = self.channel
        link.check_identity()
        return link

    def close(self) -> None:
        if self.channel.lender is None:
            self.channel.adapter.close()


def with_bus_options(address: DriveAddress, options: Mapping[str, str]) -> DriveAddress:
    """`with_options` would take socketcand's host= for a new target."""
    return replace(address, given={**address.given, **options})
