"""RTU has no transaction id, so this line must prove for itself whose reply it holds."""

import time

from pymodbus.framer import FramerRTU

from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.line import Line
from keypad_tui.links.modbus.messages import (
    DECODER,
    EXCEPTION_BIT,
    READ,
    READ_INPUT,
    Request,
    describe_reply,
)
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import Garbled, LineInUse, LinkError, NoAnswer

_FRAMER = FramerRTU(DECODER)
_FIRST_LISTEN = 0.25
_LONGER_LISTEN = 1.0
# The serial line specification fixes the gap at 1.75 ms above 19200 bit/s.
_SHORTEST_GAP = 0.00175
# USB adapters and serial servers hand a frame over in pieces.
_LONGEST_PAUSE = 0.08
_MOST_NOISE = 1024


def frame_for(unit: int, pdu: bytes) -> bytes:
    return _FRAMER.encode(pdu, unit, 0)


def is_intact(frame: bytes) -> bool:
    return FramerRTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:]))


def find_reply(heard: bytes, unit: int, request: Request, *, final: bool) -> bytes | None:
    """The first intact frame in `heard` that answers the request."""
    start, size = request.reply_shape()
    shapes = (
        (bytes([unit]) + start, size + 3),
        (bytes([unit, request.function | EXCEPTION_BIT]), 5),
    )
    for index in range(len(heard)):
        for head, length in shapes:
            if not heard.startswith(head, index):
                continue
            frame = heard[index : index + length]
            if len(frame) == length and is_intact(frame):
                return frame
            # The rest is still to come. Its data must not be mistaken for a shorter frame.
            if len(frame) < length and not final:
                return None
    return None


class RtuLine(Line):
    def __init__(self, stream: Stream, timeout: float, traffic: Traffic) -> None:
        super().__init__(stream, timeout, traffic)
        self._gap = max(3.5 * stream.character_time, _SHORTEST_GAP)
        self._last_heard = 0.0
        self._echoes = False
        self._has_read = False
        self._owing: set[int] = set()  # units whose late reply may yet arrive
        self._proofs = 0

    def listen(self) -> None:
        """Raise LineInUse if somebody else is talking. A stray burst of noise is let pass."""
        if not self.stream.receive(_FIRST_LISTEN):
            return
        self._await_quiet(_LONGEST_PAUSE, _LONGER_LISTEN)
        if self.stream.receive(_LONGER_LISTEN):
            raise LineInUse(
                f"Another master is talking on {self.stream.name}, or the line is very noisy, so "
                "nothing was sent. Disconnect the other master, or use the drive's other port."
            )

    def exchange(self, unit: int, request: Request) -> bytes:
        if request.is_write and not self._has_read:
            # Only a read shows whether the adapter echoes: a write's echo equals its reply.
            self.exchange(unit, Request(READ, request.address, 1))
        if unit in self._owing:
            self._get_in_step(unit, request.address)
        return self._ask(unit, request)

    def _get_in_step(self, unit: int, address: int) -> None:
        """A drive answers in order. Once it has answered a request of a kind that we otherwise
        never send, no older reply can follow. A refusal serves as well as data."""
        self._await_quiet(self.timeout, 3 * self.timeout)
        self._proofs += 1
        self._ask(unit, Request(READ_INPUT, address, 1 + self._proofs % 4))
        self._owing.discard(unit)

    def _await_quiet(self, quiet: float, at_most: float) -> None:
        deadline = time.monotonic() + at_most
        while time.monotonic() < deadline and (stray := self.stream.receive(quiet)):
            self._last_heard = time.monotonic()
            self.traffic.note("<", stray, "late or stray bytes, dropped")

    def _ask(self, unit: int, request: Request) -> bytes:
        frame = frame_for(unit, request.encode())
        if not self.stream.dropped():
            self._keep_gap()
        self.traffic.sent(frame, f"unit {unit}: {request}")
        try:
            self.stream.send(frame)
            reply = self._await_reply(unit, request, frame)
        except (LinkError, KeyboardInterrupt):
            self._owing.add(unit)
            raise
        self._has_read |= not request.is_write
        self.traffic.received(reply, describe_reply(reply[1:-2]))
        return reply[1:-2]

    def _keep_gap(self) -> None:
        deadline = time.monotonic() + self.timeout
        while True:
            time.sleep(max(self._last_heard + self._gap - time.monotonic(), 0))
            stray = self.stream.receive(0)
            if not stray or time.monotonic() > deadline:
                return
            self._last_heard = time.monotonic()
            self.traffic.note("<", stray, "stray bytes, dropped")

    def _await_reply(self, unit: int, request: Request, sent: bytes) -> bytes:
        on_wire = (len(sent) + request.reply_shape()[1] + 3) * self.stream.character_time
        deadline = time.monotonic() + on_wire + self.timeout
        cutoff = deadline + 1
        heard = b""
        while True:
            piece = self.stream.receive(deadline - time.monotonic())
            if piece:
                self._last_heard = time.monotonic()
                deadline = min(max(deadline, self._last_heard + _LONGEST_PAUSE), cutoff)
                heard = (heard + piece)[-_MOST_NOISE:]
            final = not piece or time.monotonic() > cutoff
            answer = self._without_echo(heard, sent, request)
            if reply := find_reply(answer, unit, request, final=final):
                return reply
            if final:
                raise self._failure(unit, b"" if heard == sent else heard)

    def _without_echo(self, heard: bytes, sent: bytes, request: Request) -> bytes:
        if not request.is_write and sent in heard:
            self._echoes = True
        if not self._echoes:
            return heard
        _, echo, rest = heard.partition(sent)
        return rest if echo or request.is_write else heard

    def _failure(self, unit: int, heard: bytes) -> LinkError:
        if heard:
            self.traffic.garbled += 1
            self.traffic.note("<", heard, "no intact reply")
            return Garbled(
                f"Station {unit} on {self.stream.name} gives only garbled bytes. Check the baud "
                "rate and parity, the termination, the shield, and that no two drives share an id."
            )
        self.traffic.timeouts += 1
        self.traffic.note("<", b"", "no answer")
        return NoAnswer(
            f"No drive answers as station {unit} on {self.stream.name}. Check the station id, "
            "the baud rate, that the drive has power, and that the two wires are not swapped."
        )
