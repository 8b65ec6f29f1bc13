"""The simulator's end of Modbus: bytes in, bytes out, whatever carries them."""

import struct
from collections.abc import Sequence
from typing import Protocol

from keypad_tui.links.modbus.frames import frame_for, is_intact
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.faults import Fault, HangUp, Send
from keypad_tui.sim.serial_port import (
    MODBUS_RTU,
    SerialResponder,
    other_unit,
    second_client_heard,
    station,
)

_READS = (0x03, 0x04)
_WRITES = (0x06, 0x10)
_LOOP_BACK = 0x08
_MOST_WORDS = {Port.SERIAL: 8, Port.CARD: 16}
_ILLEGAL_FUNCTION, _ILLEGAL_VALUE, _BUSY, _GATEWAY_SILENCE = 0x01, 0x03, 0x06, 0x0B


class Responder(Protocol):
    def feed(self, data: bytes, send: Send) -> None:
        """Take bytes from the client, and answer each whole request. May raise HangUp."""


def answer(drive: SimulatedDrive, port: Port, request: bytes) -> bytes:
    """The reply PDU to a request PDU."""
    function = request[0]
    if function not in drive.modbus_functions or len(request) < 5:
        return _exception(request, _ILLEGAL_FUNCTION)
    if function == _LOOP_BACK:
        return request
    address, operand = struct.unpack(">HH", request[1:5])
    address -= drive.modbus_offset(port)
    count = 1 if function == 0x06 else operand
    if not 1 <= count <= _MOST_WORDS[port] or (function == 0x10 and len(request) != 6 + 2 * count):
        return _exception(request, _ILLEGAL_VALUE)
    try:
        if function not in _WRITES:
            return struct.pack(
                f">BB{count}H", function, 2 * count, *drive.read(address, count, port)
            )
        words = [operand] if function == 0x06 else struct.unpack(f">{count}H", request[6:])
        for index, word in enumerate(words):
            drive.write(address + index, word, port)
    except Refusal as refusal:
        return _exception(request, drive.modbus_exception(refusal.reason, port))
    return request[:5]


def _exception(request: bytes, code: int) -> bytes:
    return bytes([request[0] | 0x80, code])


def _answer_with_faults(
    drive: SimulatedDrive, port: Port, request: bytes, drawn: set[Fault]
) -> bytes | None:
    if not drive.request_arrives(drawn):
        return None
    if Fault.BUSY in drawn:
        return _exception(request, drive.modbus_exception(Reason.BUSY, port) or _BUSY)
    if Fault.REFUSE in drawn:
        return _exception(request, drive.modbus_exception(Reason.PROTECTED, port))
    reply = answer(drive, port, request)
    if Fault.SHORT in drawn and reply[0] in _READS:
        return bytes([reply[0], reply[1] - 1]) + reply[2:-1]
    return reply


def _with_other_words(reply: bytes) -> bytes:
    """What the same request would get from another drive, or from other addresses."""
    if reply[0] not in _READS:
        return reply
    return reply[:2] + bytes(byte ^ 0x15 for byte in reply[2:])


def _second_client_reads(drawn: set[Fault], reply: bytes) -> bool:
    return second_client_heard(drawn) and reply[0] in _READS


class RtuResponder(SerialResponder):
    protocol = MODBUS_RTU

    def _take_frame(self) -> bytes:
        heard = self._heard
        for start in range(len(heard) - 7):
            size = 9 + heard[start + 6] if heard[start + 1] == 0x10 else 8
            frame = heard[start : start + size]
            if len(frame) == size and is_intact(frame):
                self._heard = heard[start + size :]
                return frame
        return b""

    def _addressee(self, frame: bytes) -> tuple[int, bool]:
        return frame[0], frame[1] in _WRITES

    def _answer(self, drive: SimulatedDrive, frame: bytes, drawn: set[Fault]) -> bytes | None:
        return _answer_with_faults(drive, Port.SERIAL, frame[1:-2], drawn)

    def _framed(self, unit: int, reply: bytes) -> bytes:
        return frame_for(unit, reply)

    def _with_other_words(self, reply: bytes) -> bytes:
        return _with_other_words(reply)


class TcpResponder:
    """One connection to a drive's Ethernet card, or to a gateway with drives behind it."""

    def __init__(self, drives: Sequence[SimulatedDrive], port: Port) -> None:
        self.drives = drives
        self.port = port
        self._heard = b""

    def feed(self, data: bytes, send: Send) -> None:
        self._heard += data
        while len(self._heard) >= 6:
            size = 6 + int.from_bytes(self._heard[4:6])
            if self._heard[2:4] != b"\0\0" or not 8 <= size <= 260:
                raise HangUp
            if len(self._heard) < size:
                return
            frame, self._heard = self._heard[:size], self._heard[size:]
            self._serve(frame, send)

    def _serve(self, frame: bytes, send: Send) -> None:
        unit, request = frame[6], frame[7:]

        transaction = int.from_bytes(frame[:2])

        def framed(reply: bytes, unit: int = unit, transaction: int = transaction) -> bytes:
            return struct.pack(">HHHB", transaction, 0, len(reply) + 1, unit) + reply

        drive = (
            self.drives[0] if self.port is Port.CARD or unit == 0xFF else station(self.drives, unit)
        )
        if drive is None:
            send(framed(_exception(request, _GATEWAY_SILENCE)))
            return
        drawn = drive.faults.draw(is_write=request[0] in _WRITES)
        if reply := _answer_with_faults(drive, self.port, request, drawn):
            if Fault.FOREIGN in drawn:
                send(framed(_with_other_words(reply), unit=other_unit(unit)))
            if _second_client_reads(drawn, reply):
                send(framed(_with_other_words(reply), transaction=transaction ^ 0x8000))
            drive.faults.deliver(drawn, framed(reply), send, damage=lambda whole: send(whole[:-1]))
