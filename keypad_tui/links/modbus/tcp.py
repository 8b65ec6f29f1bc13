"""Modbus TCP, where the transaction id tells whose reply has come."""

import random
import time

from pymodbus.framer import FramerSocket

from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.messages import (
    DECODER,
    EXCEPTION_BIT,
    GATEWAY_SILENCE,
    READ,
    READ_INPUT,
    describe_reply,
    exception_code,
)
from keypad_tui.links.stations.line import CONNECTION_ADVICE, Line
from keypad_tui.links.stations.protocol import Request
from keypad_tui.links.stream import GLANCE, Stream
from keypad_tui.links.tcp_stream import TcpStream
from keypad_tui.links.timing import sleep_until
from keypad_tui.model.errors import Garbled, LinkError, NoAnswer, PortError

_FRAMER = FramerSocket(DECODER)
_HEADER = 6
# The header, the unit, the function, and the byte that tells the length of the rest.
_FRAME_START = 9
_MOST_SKIPPED = 256
# Both mean "the device itself", and some devices answer the one as the other.
_OWN_UNITS = (0, 255)


def _frame_size(heard: bytes, at: int) -> int:
    """Of the reply that starts here, or 0 if none does."""
    length, function = int.from_bytes(heard[at + 4 : at + 6]), heard[at + 7]
    if function & EXCEPTION_BIT:
        fitting = 3
    else:
        fitting = 3 + heard[at + 8] if function in (READ, READ_INPUT) else 6
    return _HEADER + length if heard[at + 2 : at + 4] == b"\0\0" and length == fitting else 0


class TcpLine(Line):
    def __init__(self, stream: Stream, timeout: float, traffic: Traffic, gap: str = "") -> None:
        super().__init__(stream, timeout, traffic, gap)
        # Where replies are copied to all clients, two that count from 1 would take each other's.
        self._transaction = random.SystemRandom().randrange(0xF000)
        self._heard = b""
        self._skipped = b""  # since the last request
        self._ever_answered = False
        self._failures = 0  # in a row

    def exchange(self, unit: int, request: Request, *, urgent: bool = False) -> bytes:
        self._transaction = _FRAMER.next_transaction_id(self._transaction)
        frame = _FRAMER.encode(request.encode(), unit, self._transaction)
        sleep_until(self._last_heard + self._rest.seconds)
        self.traffic.sent(frame, f"unit {unit}: {request}" if self.traffic.trace else "")
        openings, pause = self.stream.openings, self._pause()
        try:
            self.stream.send(frame)
            if self.stream.openings != openings:
                self._heard = b""
            reply = self._await_reply(unit, request)
        except PortError as error:
            raise PortError(f"{error}{self._rtu_hint()}") from None
        except NoAnswer:
            if not self.traffic.hurried:
                self._rest.unanswered(pause)
            raise
        if exception_code(reply) in GATEWAY_SILENCE:
            self._rest.unanswered(pause)
        else:
            self._rest.answered(pause)
        self._ever_answered, self._failures = True, 0
        return reply

    def _await_reply(self, unit: int, request: Request) -> bytes:
        sent, self._skipped = time.perf_counter(), b""
        overdue, other_unit = False, None
        while True:
            while self._heard and (frame := self._take_frame()):
                _, sender, transaction, reply = _FRAMER.decode(frame)
                if transaction != self._transaction:
                    self.traffic.note("<", frame, "late, or another client's reply, dropped")
                elif sender != unit and not (sender in _OWN_UNITS and unit in _OWN_UNITS):
                    self.traffic.note("<", frame, f"reply from unit {sender}, dropped")
                    other_unit = sender
                elif not request.is_answered_by(reply):
                    raise self._garbled(frame)
                else:
                    if self.traffic.trace:
                        self.traffic.received(frame, describe_reply(reply))
                    return reply
            if overdue:
                if rest := self._skipped + self._heard:
                    raise self._garbled(rest)
                raise self._silence(unit, other_unit)
            left = sent + self.reply_timeout(request) - time.perf_counter()
            overdue = left <= 0
            if piece := self.stream.receive(min(left, GLANCE)):
                self._last_heard = time.perf_counter()
                self._heard += piece

    def _take_frame(self) -> bytes:
        """The next whole frame. Bytes that start none, such as a banner, are skipped."""
        heard, start, size = self._heard, 0, 0
        while start + _FRAME_START <= len(heard) and not (size := _frame_size(heard, start)):
            start += 1
        if start:
            self.traffic.note("<", heard[:start], "no frame, skipped")
            self._skipped = (self._skipped + heard[:start])[-_MOST_SKIPPED:]
        end = start + size if start + size <= len(heard) else start
        self._heard = heard[end:]
        return heard[start:end]

    def _count_failure(self) -> None:
        self._failures += 1
        # A connection that a router has forgotten stays silent, and only a new one helps. Half
        # a frame needs one too, as its rest would be mixed with the next reply.
        if self._failures % 2 == 0 or b"\0\0" in self._heard:
            self.stream.close()
        self._heard = b""

    def _garbled(self, heard: bytes) -> LinkError:
        self.traffic.garbled += 1
        self.traffic.note("<", heard, "not the reply to this request")
        self._count_failure()
        if self._ever_answered:
            return Garbled(f"{self.stream.name} sends damaged replies. Check the gateway or card.")
        return Garbled(
            f"{self.stream.name} does not answer in Modbus TCP. Check the address and the port. "
            f"{CONNECTION_ADVICE}{self._rtu_hint()}"
        )

    def _silence(self, unit: int, other_unit: int | None) -> LinkError:
        self.traffic.timeouts += 1
        self._count_failure()
        self.traffic.note("<", b"", "no answer")
        if other_unit is not None:
            return NoAnswer(
                f"Unit {unit} was asked at {self.stream.name}, but unit {other_unit} answered. "
                f"Check the gateway, or give id={other_unit} if that is the drive."
            )
        return NoAnswer(
            f"No drive answers as unit {unit} at {self.stream.name}. Check the unit id: "
            f"a drive's Ethernet card takes 255. {CONNECTION_ADVICE}{self._rtu_hint()}"
        )

    def _rtu_hint(self) -> str:
        if self._ever_answered or not isinstance(self.stream, TcpStream):
            return ""
        return f" If this is a serial server, try rtu+tcp://{self.stream.name}?id=1."
