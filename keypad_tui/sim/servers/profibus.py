"""PROFIBUS DP slaves on a pseudo-terminal."""

import os
import sys
from array import array
from collections.abc import Sequence
from contextlib import suppress

from keypad_tui.links.profibus.frames import Start
from keypad_tui.model.errors import BadInput
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.ls.profibus import Is7Slave
from keypad_tui.sim.profibus.responder import DpResponder
from keypad_tui.sim.profibus.slave import OTHER_MASTER, Slave
from keypad_tui.sim.servers import Place, Server, model_option
from keypad_tui.sim.servers.terminal import Terminal
from keypad_tui.sim.yaskawa.si_p1 import SiP1Slave

_SLAVES: dict[str, type[Slave]] = {Is7Slave.card.name: Is7Slave, SiP1Slave.card.name: SiP1Slave}
_BAUD = 19200
_TOKEN = bytes([Start.TOKEN, OTHER_MASTER, OTHER_MASTER])
_TCGETS2, _OUTPUT_RATE = 0x802C542A, 10
# The lowest that the SI-P1's manual advises for its switches.
_FIRST_SWITCH_SETTING = 3


class ProfibusServer(Server):
    def __init__(self, drives: Sequence[SimulatedDrive], place: Place) -> None:
        if any(drive.plc.on for drive in drives):
            raise BadInput(
                "A PROFIBUS card has one master, and the pretend PLC is that. "
                "To watch its words, give --link rtu."
            )
        self.drives = drives
        self.slaves = [_slave(d, number) for number, d in enumerate(drives, _FIRST_SWITCH_SETTING)]
        responder = DpResponder(self.slaves, paced=place.paced)
        chatter = _TOKEN if drives[0].options.other_master == "yes" else b""
        self.terminal = Terminal(responder, place.path, _BAUD, self._follow_rate, chatter)

    def _follow_rate(self, baud: int | None) -> None:
        baud = baud or _custom_rate(self.terminal.name)
        for slave in self.slaves:
            slave.baud = baud

    @property
    def link(self) -> str:
        query = f"id={self.slaves[0].station}&baud={_BAUD}{model_option(self.drives)}"
        return f"profibus://{self.terminal.name}?{query}"

    def close(self) -> None:
        self.terminal.close()


def _custom_rate(terminal: str) -> int | None:
    """45450, 93750 and 187500 have no termios constant. Linux gives them by TCGETS2."""
    if sys.platform != "linux":
        return None
    import fcntl

    settings = array("i", [0] * 64)
    with suppress(OSError), os.fdopen(os.open(terminal, os.O_RDONLY | os.O_NOCTTY)) as port:
        fcntl.ioctl(port, _TCGETS2, settings)
    return settings[_OUTPUT_RATE] or None


def _slave(drive: SimulatedDrive, switches: int) -> Slave:
    if drive.profile.card not in _SLAVES:
        fitting = next(k for k, s in _SLAVES.items() if s.card.family == drive.profile.family)
        raise BadInput(
            f"A drive with the card {drive.profile.card_title} is not on PROFIBUS. "
            f"Give --card {fitting}."
        )
    return _SLAVES[drive.profile.card](drive, switches)


def start(scheme: str, drives: Sequence[SimulatedDrive], place: Place) -> Server:
    return ProfibusServer(drives, place)
