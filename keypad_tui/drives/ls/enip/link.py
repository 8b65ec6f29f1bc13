"""The link through the iS7's Ethernet card: parameters by CIP, the rest by its Modbus port."""

import time
from collections import deque

from keypad_tui.drives.ls.enip.cyclic import read_cyclic_word
from keypad_tui.drives.ls.enip.modbus_port import OFF, OPTION, ModbusPort, Unusable, port_number
from keypad_tui.drives.ls.enip.objects import CARDS, INVERTER, LS_ELECTRIC, path_for
from keypad_tui.drives.ls.fault_codes import fault_codes
from keypad_tui.drives.ls.model import refuse_other_models
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.enip.details import describe_card
from keypad_tui.links.enip.identity import CardIdentity
from keypad_tui.links.enip.link import EnipLink
from keypad_tui.links.enip.objects import Path
from keypad_tui.links.enip.session import Session
from keypad_tui.links.link import CyclicWord, Traffic
from keypad_tui.links.tcp_stream import TcpStream
from keypad_tui.model.errors import Absent, PortError, WrongDrive

_MEMORY_CONTROL = range(0x03E0, 0x0400)
_WRITES_COMPARED = 3
_LATE_PORT_TIMEOUTS = 5


class Is7EnipLink(EnipLink):
    card = "rapienet"

    def __init__(self, address: DriveAddress, session: Session) -> None:
        super().__init__(address, session)
        self.modbus: ModbusPort | None = None
        self._why_no_modbus = f"the DRIVE says {OPTION}={OFF}"
        self._written: deque[int] = deque(maxlen=_WRITES_COMPARED)
        self._modbus_confirmed_at = 1

    def _check_identity(self, identity: CardIdentity) -> None:
        vendor, kind, product, name, _ = identity
        if (vendor, kind) != (LS_ELECTRIC, INVERTER) or product not in CARDS:
            raise WrongDrive(
                f"The device at {self.session.stream.name} is not an iS7: it calls itself "
                f'"{name}", with vendor {vendor}, device type {kind} and product {product}. '
                "Nothing was written. Check the address."
            )

    def join_modbus(self, port: int) -> None:
        """A card that is opened again is reached as before. A port that it had may open late
        after a restart, so the link goes on without it only after a while."""
        memory, key = self.traffic.memory, f"port {port} of {self.identity}"
        if reason := memory.get(key):
            self._why_no_modbus = reason
            return
        try:
            self.modbus = ModbusPort(self.address, port, self.traffic, self._read_word)
        except Unusable as unusable:
            self._why_no_modbus = str(unusable)
            if memory.setdefault(key, self._why_no_modbus):
                return
            missed_at = memory.setdefault(f"{key} missed at", time.monotonic())
            if time.monotonic() - missed_at < _LATE_PORT_TIMEOUTS * self.address.timeout:
                raise PortError(
                    f"{self.address} answers, but {unusable}, unlike before. Try again, "
                    f"or add {OPTION}={OFF}."
                ) from None
        else:
            memory[key] = ""
            memory.pop(f"{key} missed at", None)

    @property
    def uses_modbus_tcp(self) -> bool:
        return self.modbus is not None

    def _count_openings(self) -> None:
        super()._count_openings()
        if self.modbus:
            self.openings += self.modbus.link.openings - 1

    def _get(self, path: Path) -> int:
        word = super()._get(path)
        if self.modbus:
            self.modbus.keep_alive()
        return word

    def read(self, address: int, count: int) -> list[int]:
        try:
            return [self._read_word(each) for each in range(address, address + count)]
        finally:
            self._count_openings()

    def _read_word(self, address: int) -> int:
        path = path_for(address)
        return self._get(path) if path else self._modbus_for(address).read(address)

    def read_cyclic_word(self, name: str) -> CyclicWord | None:
        try:
            return read_cyclic_word(name, self._get)
        finally:
            self._count_openings()

    def write(self, address: int, word: int) -> None:
        if path := path_for(address):
            self._written.append(address)
            self._set(path, word)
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

    def details(self) -> dict[str, str]:
        self.identify()
        assert self.identity
        saving = f"through {self.modbus.name}" if self.modbus else ""
        title, faults = CARDS[self.identity.product], fault_codes("enip")
        return describe_card(self.identity, title, self.number_if_given, faults.describe) | {
            "Saving": saving or f"only on the keypad, as {self._why_no_modbus}"
        }

    def close(self) -> None:
        super().close()
        if self.modbus:
            self.modbus.link.close()


def open_link(address: DriveAddress, traffic: Traffic) -> Is7EnipLink:
    refuse_other_models(address)
    modbus_port = port_number(address)
    assert address.port
    stream = TcpStream(address.target, address.port, address.timeout)
    link = Is7EnipLink(address, Session(stream, address.timeout, traffic))
    try:
        link.identify()
        if modbus_port:
            link.join_modbus(modbus_port)
    except BaseException:
        link.close()
        raise
    return link
