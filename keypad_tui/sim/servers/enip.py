"""An EtherNet/IP server: the RAPIEnet+ card on a loopback address, with its Modbus port beside."""

from collections.abc import Sequence
from functools import partial

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.ls.card_signs import require_card
from keypad_tui.sim.ls.enip import EnipResponder, EthernetCard
from keypad_tui.sim.modbus import TcpResponder
from keypad_tui.sim.servers import Place, Server
from keypad_tui.sim.servers.listener import Listener

_MODBUS_DISTANCE = 10_000


class EnipServer(Server):
    def __init__(self, drive: SimulatedDrive, place: Place) -> None:
        self.card = EthernetCard(drive)
        self.listener = Listener(place.host, place.port, lambda: EnipResponder(self.card))
        self.modbus = _modbus_listener(drive, self.listener)
        self.modbus.follow_card(drive)
        self.listener.follow_card(drive)

    @property
    def link(self) -> str:
        return f"enip://{self.listener.host}:{self.listener.port}?modbus={self.modbus.port}"

    def close(self) -> None:
        self.listener.close()
        self.modbus.close()


def _modbus_listener(drive: SimulatedDrive, beside: Listener) -> Listener:
    """A real card's ports stay as they are, so a simulator that is started again on the same
    port has the same DRIVE. It is far from that port, which leaves room for other simulators."""
    responder = partial(TcpResponder, [drive], Port.CARD)
    step = _MODBUS_DISTANCE if beside.port < 2 * _MODBUS_DISTANCE else -_MODBUS_DISTANCE
    try:
        return Listener(beside.host, beside.port + step, responder)
    except BadInput:
        return Listener(beside.host, 0, responder)


def start(scheme: str, drives: Sequence[SimulatedDrive], place: Place) -> Server:
    require_card(drives, "rapienet", "EtherNet/IP")
    if len(drives) > 1:
        raise BadInput("An Ethernet card serves one drive. Start a simulator for each address.")
    return EnipServer(drives[0], place)
