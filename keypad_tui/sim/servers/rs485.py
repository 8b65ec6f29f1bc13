"""An RS-485 line on a pseudo-terminal. Each drive on it speaks the protocol that it is set to."""

from collections.abc import Sequence

from keypad_tui.links.lsbus.frames import Frame
from keypad_tui.links.lsbus.link import require_lsbus
from keypad_tui.links.lsbus.messages import ENQ
from keypad_tui.links.modbus.frames import frame_for
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.faults import Send
from keypad_tui.sim.lsbus import LsBusResponder
from keypad_tui.sim.modbus import RtuResponder
from keypad_tui.sim.serial_port import LS_INV_485, protocol_of
from keypad_tui.sim.servers import Place, Server, model_option
from keypad_tui.sim.servers.terminal import Terminal

_BITS_PER_CHARACTER = 10
_PLC_REQUESTS = {
    "rtu": frame_for(247, bytes.fromhex("03 0009 0001")),
    "lsbus": Frame(ENQ, 247, b"R000A1").encode(),
}


class Rs485Server(Server):
    def __init__(self, drives: Sequence[SimulatedDrive], place: Place) -> None:
        self.drives = drives
        baud = int(drives[0].answers_as(Port.SERIAL)["baud"])
        pace = _BITS_PER_CHARACTER / baud if place.paced else 0
        self._responders = (RtuResponder(drives, pace), LsBusResponder(drives, pace))
        chatter = _PLC_REQUESTS[self._scheme] if drives[0].options.other_master == "yes" else b""
        self.terminal = Terminal(self, place.path, baud, self._take_rate, chatter)

    def feed(self, data: bytes, send: Send) -> None:
        for responder in self._responders:
            responder.feed(data, send)

    def _take_rate(self, baud: int | None) -> None:
        """A pseudo-terminal carries any rate, so a wrong one has to be played."""
        for responder in self._responders:
            responder.baud = baud

    @property
    def _scheme(self) -> str:
        return "lsbus" if protocol_of(self.drives[0]) == LS_INV_485 else "rtu"

    @property
    def link(self) -> str:
        serial = self.drives[0].answers_as(Port.SERIAL)
        query = f"id={serial['id']}&baud={serial['baud']}{model_option(self.drives)}"
        return f"{self._scheme}://{self.terminal.name}?{query}"

    def close(self) -> None:
        self.terminal.close()


def start(scheme: str, drives: Sequence[SimulatedDrive], place: Place) -> Server:
    if scheme == "lsbus":
        for drive in drives:
            require_lsbus(drive.profile.model)
            drive.preset(drive.by_role(protocol=LS_INV_485))
    return Rs485Server(drives, place)
