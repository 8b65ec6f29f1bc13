"""sim://: a simulated drive inside this process, reached by real Modbus frames in memory."""

import time
from collections.abc import Mapping

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.link import ModbusLink
from keypad_tui.links.modbus.rtu import RtuLine
from keypad_tui.links.modbus.tcp import TcpLine
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import PortError
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive, simulate
from keypad_tui.sim.faults import HangUp
from keypad_tui.sim.modbus import Responder, RtuResponder, TcpResponder

# These say where the simulated drive is found, and not how it behaves.
_PLACE = ("ip", "id", "baud", "parity", "stop")
_CARD_UNIT = "255"


class Simulation:
    """Owns the drive, so that it outlives each link to it."""

    def __init__(self, address: DriveAddress) -> None:
        options = {k: v for k, v in address.extra_options.items() if k not in _PLACE}
        self.drive = simulate(address.target, **options)
        card = self.drive.answers_as(Port.CARD)
        # With an Ethernet card the link goes through it, so that Comm Update can be watched.
        self._over_card = "host" in card
        serial = self.drive.answers_as(Port.SERIAL)
        self._first_place = {"host": card["host"], "id": _CARD_UNIT} if self._over_card else serial

    def open_link(self, address: DriveAddress, traffic: Traffic) -> ModbusLink:
        given = {"host" if k == "ip" else k: v for k, v in address.given.items() if k in _PLACE}
        place = self._first_place | given
        if self._over_card:
            stream = _MemoryStream(self.drive, TcpResponder([self.drive], Port.CARD), place["host"])
            return _SimLink(address, TcpLine(stream, address.timeout, traffic), place)
        stream = _MemoryStream(self.drive, RtuResponder([self.drive]), None)
        return _SimLink(address, RtuLine(stream, address.timeout, traffic), place)


class _SimLink(ModbusLink):
    def __init__(
        self, address: DriveAddress, line: RtuLine | TcpLine, place: dict[str, str]
    ) -> None:
        super().__init__(address, line, int(place["id"]) if place["id"].isdecimal() else 0)
        self._place = place

    def option_in_use(self, option: str) -> str:
        return self._place.get(option, "")

    def moved(self, options: Mapping[str, str]) -> DriveAddress:
        return self.address.with_options(
            {"ip" if k == "host" else k: v for k, v in options.items()}
        )


class _MemoryStream(Stream):
    name = "the simulator"

    def __init__(self, drive: SimulatedDrive, responder: Responder, host: str | None) -> None:
        self.drive = drive
        self.responder = responder
        self.host = host
        self._replies = bytearray()
        self._restarts = drive.card_restarts

    def dropped(self) -> bool:
        """A card that restarts ends its connections."""
        return self.host is not None and self._restarts != self.drive.card_restarts

    def send(self, data: bytes) -> None:
        if self.dropped():
            self._restarts, self.openings = self.drive.card_restarts, self.openings + 1
        if self.host is not None and (
            self.drive.card_is_restarting or self.drive.answers_as(Port.CARD)["host"] != self.host
        ):
            raise PortError(f"No simulated card answers at {self.host}. Check its IP address.")
        try:
            self.responder.feed(data, self._replies.extend)
        except HangUp:
            raise PortError("The simulator dropped the link. Connect again.") from None

    def receive(self, timeout: float) -> bytes:
        if not self._replies and timeout > 0:
            time.sleep(timeout)
        data = bytes(self._replies)
        self._replies.clear()
        return data

    def close(self) -> None:
        self._replies.clear()
