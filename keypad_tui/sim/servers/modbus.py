"""Modbus servers: RTU on a pseudo-terminal, and TCP or RTU over TCP on a loopback port."""

from collections.abc import Sequence

from keypad_tui.links.modbus.frames import frame_for
from keypad_tui.model.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.modbus import RtuResponder, TcpResponder
from keypad_tui.sim.servers import Place, Server, model_option
from keypad_tui.sim.servers.listener import Listener
from keypad_tui.sim.servers.terminal import Terminal

_BITS_PER_CHARACTER = 10
_PLC_REQUEST = frame_for(247, bytes.fromhex("03 0009 0001"))


class RtuServer(Server):
    def __init__(self, drives: Sequence[SimulatedDrive], place: Place) -> None:
        self.drives = drives
        baud = int(drives[0].answers_as(Port.SERIAL)["baud"])
        responder = RtuResponder(drives, _BITS_PER_CHARACTER / baud if place.paced else 0)
        # A pseudo-terminal carries any rate, so a wrong one has to be played.
        self.terminal = Terminal(
            responder,
            place.path,
            baud,
            lambda rate: setattr(responder, "baud", rate),
            _PLC_REQUEST if drives[0].options.other_master == "yes" else b"",
        )

    @property
    def link(self) -> str:
        serial = self.drives[0].answers_as(Port.SERIAL)
        query = f"id={serial['id']}&baud={serial['baud']}{model_option(self.drives)}"
        return f"rtu://{self.terminal.name}?{query}"

    def close(self) -> None:
        self.terminal.close()


class TcpServer(Server):
    """One drive with an Ethernet card is served by that card. Otherwise this is a gateway."""

    def __init__(self, scheme: str, drives: Sequence[SimulatedDrive], place: Place) -> None:
        self.scheme = scheme
        self.drives = drives
        self.is_card = scheme == "tcp" and len(drives) == 1 and "ip" in drives[0].profile.compounds
        port = Port.CARD if self.is_card else Port.SERIAL
        self.listener = Listener(
            place.host,
            place.port,
            lambda: (
                TcpResponder(drives, port) if scheme == "tcp" else RtuResponder(drives, shared=True)
            ),
        )
        if self.is_card:
            self.listener.follow_card(drives[0])

    @property
    def link(self) -> str:
        where = f"{self.scheme}://{self.listener.host}:{self.listener.port}"
        if self.is_card:
            return where
        return (
            f"{where}?id={self.drives[0].answers_as(Port.SERIAL)['id']}{model_option(self.drives)}"
        )

    def close(self) -> None:
        self.listener.close()


def start(scheme: str, drives: Sequence[SimulatedDrive], place: Place) -> Server:
    return RtuServer(drives, place) if scheme == "rtu" else TcpServer(scheme, drives, place)
