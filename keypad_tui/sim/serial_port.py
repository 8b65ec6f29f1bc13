"""The simulator's built-in RS-485 port, whichever protocol it is set to."""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence

from keypad_tui.links.timing import sleep_until
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.faults import Fault, Send

MODBUS_RTU, LS_INV_485 = 0, 2
_TURNAROUND = 0.005


def protocol_of(drive: SimulatedDrive) -> int:
    """A drive without the setting speaks Modbus."""
    return drive.active.get(drive.roles.get("protocol", ""), MODBUS_RTU)


def station(
    drives: Sequence[SimulatedDrive], unit: int, protocol: int = MODBUS_RTU
) -> SimulatedDrive | None:
    speaking = (drive for drive in drives if protocol_of(drive) == protocol)
    return next((d for d in speaking if d.answers_as(Port.SERIAL).get("id") == str(unit)), None)


def other_unit(unit: int) -> int:
    return unit % 247 + 1


def second_client_heard(drawn: set[Fault]) -> bool:
    # With our own reply lost or damaged as well, no client could tell that the other is not it.
    return drawn - {Fault.ECHO} == {Fault.SECOND_CLIENT}


class SerialResponder(ABC):
    """Drives that share an RS-485 line. With `character_time` it spends the wire's real time."""

    protocol: int  # only the drives that are set to it answer

    def __init__(
        self, drives: Sequence[SimulatedDrive], character_time: float = 0.0, *, shared: bool = False
    ) -> None:
        self.drives = drives
        self.character_time = character_time
        self.shared = shared  # a serial server, where each client's reply takes its own turn
        self.baud: int | None = None  # the client's rate, where the carrier can tell
        self._heard = b""

    @abstractmethod
    def _take_frame(self) -> bytes:
        """Remove the first whole request from what was heard. Empty if there is none."""

    @abstractmethod
    def _addressee(self, frame: bytes) -> tuple[int, bool]:
        """The station, and whether the request is a write."""

    @abstractmethod
    def _answer(self, drive: SimulatedDrive, frame: bytes, drawn: set[Fault]) -> bytes | None: ...

    @abstractmethod
    def _framed(self, unit: int, reply: bytes) -> bytes: ...

    @abstractmethod
    def _with_other_words(self, reply: bytes) -> bytes:
        """What a read would get from other addresses. Any other reply stays as it is."""

    def feed(self, data: bytes, send: Send) -> None:
        self._heard = (self._heard + data)[-512:]
        while frame := self._take_frame():
            self._serve(frame, send)

    def _serve(self, frame: bytes, send: Send) -> None:
        arrived = time.perf_counter()
        unit, is_write = self._addressee(frame)
        drive = station(self.drives, unit, self.protocol)
        faults = (drive or self.drives[0]).faults
        drawn = faults.draw(is_write=is_write)
        if Fault.ECHO in drawn:
            send(frame)
        if drive is None:
            return
        if self.baud and drive.answers_as(Port.SERIAL).get("baud") != str(self.baud):
            return
        if reply := self._answer(drive, frame, drawn):
            framed, other = self._framed(unit, reply), self._with_other_words(reply)
            if self.character_time:
                on_wire = (len(frame) + len(framed)) * self.character_time + _TURNAROUND
                sleep_until(arrived + on_wire)
            if Fault.FOREIGN in drawn:
                send(self._framed(other_unit(unit), other))
            if second_client_heard(drawn) and other != reply:
                send(self._framed(unit, other))
                if self.shared:
                    time.sleep(_TURNAROUND)
            faults.deliver(drawn, framed, send)
