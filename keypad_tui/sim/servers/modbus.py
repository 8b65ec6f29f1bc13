"""Modbus TCP, or RTU over TCP, on a loopback port."""

from collections.abc import Sequence

from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.modbus import RtuResponder, TcpResponder
from keypad_tui.sim.servers import Place, Server, model_option
from keypad_tui.sim.servers.listener import Listener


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
    return TcpServer(scheme, drives, place)
