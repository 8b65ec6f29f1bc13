"""Modbus TCP, where the transaction id tells whose reply has come."""

import time

from pymodbus.framer import FramerSocket

from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.line import Line
from keypad_tui.links.modbus.messages import DECODER, Request, describe_reply
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import Garbled, LinkError, NoAnswer, PortError

_FRAMER = FramerSocket(DECODER)
_HEADER = 6
_LONGEST_BODY = 254


class TcpLine(Line):
    def __init__(self, stream: Stream, timeout: float, traffic: Traffic) -> None:
        super().__init__(stream, timeout, traffic)
        self._transaction = 0
        self._heard = b""
        self._ever_answered = False
        self._silences = 0  # in a row

    def exchange(self, unit: int, request: Request, *, urgent: bool = False) -> bytes:
        self._transaction = _FRAMER.next_transaction_id(self._transaction)
        frame = _FRAMER.encode(request.encode(), unit, self._transaction)
        self.traffic.sent(frame, f"unit {unit}: {request}")
        openings = self.stream.openings
        self.stream.send(frame)
        if self.stream.openings != openings:
            self._heard = b""
        try:
            reply = self._await_reply(unit, request)
        except PortError as error:
            raise PortError(f"{error}{self._rtu_hint()}") from None
        self._ever_answered, self._silences = True, 0
        return reply

    def _await_reply(self, unit: int, request: Request) -> bytes:
        sent = time.perf_counter()
        overdue = False
        while True:
            while frame := self._take_frame():
                _, _, transaction, reply = _FRAMER.decode(frame)
                if transaction != self._transaction:
                    self.traffic.note("<", frame, "late reply, dropped")
                    continue
                if not request.is_answered_by(reply):
                    raise self._garbled(frame)
                if self.traffic.trace:
                    self.traffic.received(frame, describe_reply(reply))
                return reply
            if overdue:
                raise self._garbled(self._heard) if self._heard else self._silence(unit)
            left = sent + self.reply_timeout(request) - time.perf_counter()
            overdue = left <= 0
            self._heard += self.stream.receive(min(left, self.GLANCE))

    def _take_frame(self) -> bytes:
        if len(self._heard) < _HEADER:
            return b""
        length = int.from_bytes(self._heard[4:6])
        if self._heard[2:4] != b"\0\0" or not 3 <= length <= _LONGEST_BODY:
            raise self._garbled(self._heard)
        if len(self._heard) < _HEADER + length:
            return b""
        frame, self._heard = self._heard[: _HEADER + length], self._heard[_HEADER + length :]
        return frame

    def _garbled(self, heard: bytes) -> LinkError:
        self.traffic.garbled += 1
        self.traffic.note("<", heard, "not the reply to this request")
        # There is no finding the next frame's start in a damaged stream.
        self._heard = b""
        self.stream.close()
        return Garbled(
            f"{self.stream.name} does not answer in Modbus TCP. Check the address and the port."
            f"{self._rtu_hint()}"
        )

    def _silence(self, unit: int) -> LinkError:
        self.traffic.timeouts += 1
        self._silences += 1
        # A connection that a router has forgotten stays silent, and only a new one helps.
        if self._silences % 2 == 0:
            self.stream.close()
        self.traffic.note("<", b"", "no answer")
        return NoAnswer(
            f"No drive answers as unit {unit} at {self.stream.name}. Check the unit id: "
            f"the iS7's Ethernet card takes 255.{self._rtu_hint()}"
        )

    def _rtu_hint(self) -> str:
        if self._ever_answered:
            return ""
        return f" If this is a serial server, try rtu+tcp://{self.stream.name}?id=1."
