"""The EtherNet/IP link: parameters and monitors by CIP, the rest by the card's Modbus port."""

from collections import deque

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.enip.details import describe_card
from keypad_tui.links.enip.identity import CardIdentity, read_identity
from keypad_tui.links.enip.modbus_port import OFF, OPTION, ModbusPort, Unusable, port_number
from keypad_tui.links.enip.objects import Path, path_for
from keypad_tui.links.enip.session import Session
from keypad_tui.links.is7_card import refuse_other_models
from keypad_tui.links.link import Link, Traffic
from keypad_tui.links.retries import RetryPolicy
from keypad_tui.links.tcp_stream import TcpStream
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

_MEMORY_CONTROL = range(0x03E0, 0x0400)
_WRITES_COMPARED = 3


class EnipLink(Link):
    card = "rapienet"

    def __init__(self, address: DriveAddress, session: Session) -> None:
        super().__init__(address, session.traffic)
        self.session = session
        self.identity: CardIdentity | None = None
        self.modbus: ModbusPort | None = None
        self._why_no_modbus = f"the DRIVE says {OPTION}={OFF}"
        self._retries = RetryPolicy(
            self.traffic, address.timeout, (NoAnswer, Garbled, PortError, DeviceFailure)
        )
        self._written: deque[int] = deque(maxlen=_WRITES_COMPARED)
        self._sessions = 0
        self._identified = False
        self._modbus_confirmed_at = 1

    def identify(self) -> None:
        try:
            self._retries.read(self._ensure_session)
        except Refused as refusal:
            # A card that was known may come back; a stranger stays one.
            kind = Unread if self.identity else WrongDrive
            raise kind(
                f"The device at {self.session.stream.name} does not say what it is: {refusal}. "
                "Check the address, and try again."
            ) from None

    def join_modbus(self, port: int) -> None:
        """A card that is opened again is reached as before. With more or fewer facts about it,
        it would pass for another drive."""
        memory, key = self.traffic.memory, f"port {port} of {self.identity}"
        if not memory.get(key):
            try:
                self.modbus = ModbusPort(self.address, port, self.traffic, self._read_word)
                memory[key] = ""
            except Unusable as reason:
                if key in memory:
                    raise PortError(
                        f"{self.address} answers, but {reason}, unlike before. Try again, "
                        f"or add {OPTION}={OFF}."
                    ) from None
                memory[key] = str(reason)
        self._why_no_modbus = memory[key]

    def _ensure_session(self) -> None:
        """No request goes into a new session before the card behind it is known."""
        if self.session.dropped():
            self._identified = False
            self.session.register()
        if self._identified:
            return
        identity = read_identity(self.session, self.identity)
        if self.traffic.memory.setdefault(f"card at {self.address.line}", identity) != identity:
            raise WrongDrive(
                f"Another card now answers at {self.address}. Check which drive is connected, "
                "and open it again."
            )
        self.identity, self._identified = identity, True
        self._sessions += 1
        self._count_openings()

    def _count_openings(self) -> None:
        self.openings = self._sessions + (self.modbus.link.openings - 1 if self.modbus else 0)

    def _get(self, path: Path) -> int:
        def ask() -> bytes:
            self._ensure_session()
            return self.session.get(path)

        value = self._retries.read(ask)
        if self.modbus:
            self.modbus.feed()
        if any(value[2:]):
            raise Garbled(
                f"{self.session.stream.name} gave [{value.hex(' ')}] for {path}, which is not a "
                "16-bit word. Check that the address is the drive's."
            )
        return int.from_bytes(value, "little")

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

    def read(self, address: int, count: int) -> list[int]:
        try:
            return [self._read_word(each) for each in range(address, address + count)]
        finally:
            self._count_openings()

    def _read_word(self, address: int) -> int:
        path = path_for(address)
        return self._get(path) if path else self._modbus_for(address).read(address)

    def write(self, address: int, word: int) -> None:
        if path := path_for(address):
            self.identify()
            self._written.append(address)
            self._retries.write(lambda: self.session.set(path, word), dropped=self.dropped)
            return
        modbus = self._modbus_for(address)
        reopened = modbus.link.dropped() or modbus.link.openings != self._modbus_confirmed_at
        if reopened or address in _MEMORY_CONTROL:
            modbus.confirm(tuple(self._written))
            self._modbus_confirmed_at = modbus.link.openings
        modbus.link.write(address, word)

    def write_urgently(self, address: int, word: int) -> None:
        if path_for(address):
            self.write(address, word)
        else:
            self._modbus_for(address).link.write_urgently(address, word)

    def _modbus_for(self, address: int) -> ModbusPort:
        if self.modbus is None:
            raise Absent(self.out_of_reach(address))
        return self.modbus

    def out_of_reach(self, address: int) -> str:
        if self.modbus or path_for(address):
            return ""
        return f"only Modbus TCP leads there, and {self._why_no_modbus}"

    def dropped(self) -> bool:
        return self.session.dropped()

    def details(self) -> dict[str, str]:
        self.identify()
        assert self.identity
        saving = f"through {self.modbus.name}" if self.modbus else ""
        return describe_card(self.identity, self.number_if_given) | {
            "Saving": saving or f"only on the keypad, as {self._why_no_modbus}"
        }

    def close(self) -> None:
        self.session.close()
        if self.modbus:
            self.modbus.link.close()


def open_link(address: DriveAddress, traffic: Traffic) -> EnipLink:
    refuse_other_models(address)
    modbus_port = port_number(address)
    assert address.port
    stream = TcpStream(address.target, address.port, address.timeout)
    link = EnipLink(address, Session(stream, address.timeout, traffic))
    try:
        link.identify()
        if modbus_port:
            link.join_modbus(modbus_port)
    except BaseException:
        link.close()
        raise
    return link
