"""The simulator's end of a PROFIBUS wire."""

import time
from collections.abc import Sequence

from keypad_tui.links.profibus.frames import Frame, find_frames
from keypad_tui.sim.faults import Fault, Send
from keypad_tui.sim.profibus.slave import OTHER_MASTER, Slave

_BITS_PER_CHARACTER = 11
_STALE_AFTER = 0.5


class DpResponder:
    """Faults strike the telegram that starts a parameter request, and its repeats. Were they to
    strike the cyclic ones too, the Nth request would depend on how long the user had thought."""

    def __init__(self, slaves: Sequence[Slave], *, paced: bool = False) -> None:
        self.slaves = slaves
        self.paced = paced
        self._heard = b""
        self._heard_at = 0.0
        self._echoes = False
        self._last_kind = ""

    def feed(self, data: bytes, send: Send) -> None:
        # A real slave drops half a frame at the first gap.
        if time.monotonic() - self._heard_at > _STALE_AFTER:
            self._heard = b""
        self._heard = heard = (self._heard + data)[-512:]
        self._heard_at = time.monotonic()
        for frame, end in find_frames(heard):
            if frame.is_request:
                self._heard = heard[end:]
                self._serve(frame, send)

    def _serve(self, frame: Frame, send: Send) -> None:
        for slave in self.slaves:
            with slave.drive.lock:
                if not slave.listens_to(frame):
                    continue
                drawn = self._draw(slave, frame)
                reply = None if drawn & {Fault.DROP, Fault.POWER_CYCLE} else slave.handle(frame)
            if self._echoes:
                send(frame.encode())
            if reply is not None:
                if self.paced:
                    characters = len(frame.encode()) + len(reply.encode())
                    time.sleep(characters * _BITS_PER_CHARACTER / (slave.baud or 187_500))
                _deliver(slave, reply, drawn, send)
            return
        if self._echoes:
            send(frame.encode())

    def _draw(self, slave: Slave, frame: Frame) -> set[Fault]:
        if not slave.is_repeat(frame):
            self._last_kind = slave.new_request(frame)
        if not self._last_kind:
            return {Fault.DROP} if slave.drive.faults.is_deaf() else set()
        drawn = slave.drive.faults.draw(is_write=self._last_kind == "write")
        self._echoes = Fault.ECHO in drawn
        if Fault.POWER_CYCLE in drawn:
            slave.drive.power_cycle()
        if Fault.BUSY in drawn:
            slave.be_busy()
        slave.refusing = Fault.REFUSE in drawn
        return drawn


def _deliver(slave: Slave, reply: Frame, drawn: set[Fault], send: Send) -> None:
    other = reply._replace(data=bytes(byte ^ 0x15 for byte in reply.data))
    if Fault.FOREIGN in drawn and reply.data:
        send(other._replace(sender=reply.sender % 125 + 1).encode())
    if Fault.SECOND_CLIENT in drawn and reply.data:
        send(other._replace(to=OTHER_MASTER).encode())
    if Fault.SHORT in drawn:
        reply = reply._replace(data=reply.data[:-1])
    slave.drive.faults.deliver(drawn, reply.encode(), send)
