"""A CANopen server: an slcan adapter on a pseudo-terminal, with the drives on its bus."""

import threading
from collections.abc import Sequence

from keypad_tui.links.address import DriveAddress
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.ls.canopen import CanopenCard
from keypad_tui.sim.ls.card_signs import require_card
from keypad_tui.sim.servers import Place, Server
from keypad_tui.sim.servers.slcan import SlcanAdapter
from keypad_tui.sim.servers.terminal import Terminal

_TICK = 0.05


class CanopenServer(Server):
    def __init__(self, drives: Sequence[SimulatedDrive], place: Place) -> None:
        self.cards = [CanopenCard(drive) for drive in drives]
        self.adapter = SlcanAdapter(self.cards, paced=place.paced)
        self.terminal = Terminal(self.adapter, place.path)
        self._stop = threading.Event()
        self._clock = threading.Thread(target=self._keep_time, daemon=True)
        self._clock.start()

    def _keep_time(self) -> None:
        while not self._stop.wait(_TICK):
            self.adapter.tick(self.terminal.send)

    @property
    def link(self) -> str:
        card = self.cards[0].drive.answers_as(Port.CARD)
        options = {"channel": self.terminal.name, "id": card["id"], "bitrate": card["bitrate"]}
        return str(DriveAddress("canopen", "slcan", given=options))

    def close(self) -> None:
        self._stop.set()
        self._clock.join()
        self.terminal.close()


def start(scheme: str, drives: Sequence[SimulatedDrive], place: Place) -> Server:
    require_card(drives, "canopen", "CANopen")
    return CanopenServer(drives, place)
