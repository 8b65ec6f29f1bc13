"""Modbus requests, the replies that fit them, and exceptions in words."""

import struct
from functools import lru_cache

from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu import register_message as registers

from keypad_tui.links.retries import Busy
from keypad_tui.links.stations import protocol
from keypad_tui.model.errors import (
    Absent,
    DeviceFailure,
    KeypadError,
    OutOfRange,
    Refused,
    SilentUnit,
)

READ, READ_INPUT, WRITE, WRITE_MANY = 0x03, 0x04, 0x06, 0x10
EXCEPTION_BIT = 0x80
GATEWAY_SILENCE = (0x0A, 0x0B)
DECODER = DecodePDU(is_server=False)

_EXCEPTIONS: dict[int, tuple[type[KeypadError], str]] = {
    0x01: (Refused, "the drive does not support this Modbus function"),
    0x02: (Absent, "the drive has no such address"),
    0x03: (OutOfRange, "the drive does not accept this value"),
    # After 04 and 05 the drive may have acted, so they are not refusals.
    0x04: (DeviceFailure, "the card cannot talk to the drive, or failed to start"),
    0x05: (DeviceFailure, "the device took the request but has not finished it"),
    0x06: (Busy, "the drive or its card is busy"),
    0x0A: (SilentUnit, "the gateway has no path to this unit"),
    0x0B: (SilentUnit, "the gateway got no answer from this unit"),
    0x14: (Refused, "the parameter is read-only, or cannot change while the drive runs"),
    0x20: (Refused, "the parameter is write-protected: read-only, or the drive is running"),
    0x21: (OutOfRange, "the value is outside the drive's limits, or in conflict with another"),
    0x22: (Refused, "the drive takes no write now: it is running, or this is read-only"),
    0x23: (Refused, "the drive takes no write during undervoltage"),
    0x24: (Busy, "the drive is still processing parameters"),
}


class Request(protocol.Request):
    @property
    def is_write(self) -> bool:
        return self.function in (WRITE, WRITE_MANY)

    def encode(self) -> bytes:
        return _encoded(self.function, self.address, self.operand)

    def reply_shape(self) -> tuple[bytes, int]:
        if self.is_write:
            return self.encode()[:5], 5
        return bytes([self.function, 2 * self.operand]), 2 + 2 * self.operand

    def is_answered_by(self, reply: bytes) -> bool:
        start, size = self.reply_shape()
        if len(reply) == 2 and reply[0] == self.function | EXCEPTION_BIT:
            return True
        return len(reply) == size and reply.startswith(start)


@lru_cache(maxsize=256)  # a poll repeats its requests, and so do the drives of a plant
def _encoded(function: int, address: int, operand: int) -> bytes:
    message: ModbusPDU
    if function == WRITE:
        message = registers.WriteSingleRegisterRequest(address=address, registers=[operand])
    elif function == WRITE_MANY:
        message = registers.WriteMultipleRegistersRequest(address=address, registers=[operand])
    else:
        message = registers.ReadHoldingRegistersRequest(address=address, count=operand)
    return bytes([function]) + DECODER.encode(message)


def exception_code(reply: bytes) -> int | None:
    return reply[1] if reply[0] & EXCEPTION_BIT else None


def exception_error(code: int) -> KeypadError:
    kind, words = _EXCEPTIONS.get(code, (Refused, "the drive refused the request"))
    return kind(f"{words} (Modbus exception {code:02X}h)")


def words_of(reply: bytes) -> list[int]:
    """Of a reply that `is_answered_by` has passed."""
    return list(struct.unpack(f">{reply[1] // 2}H", reply[2:]))


def describe_reply(reply: bytes) -> str:
    if (code := exception_code(reply)) is not None:
        return str(exception_error(code))
    if reply[0] in (READ, READ_INPUT):
        return "words " + " ".join(map(str, words_of(reply)))
    return "acknowledged"
