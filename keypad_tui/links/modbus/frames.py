"""Finding RTU frames in bytes that may also hold noise, an echo or somebody else's traffic."""

from collections.abc import Container

from pymodbus.framer import FramerRTU

from keypad_tui.links.modbus.messages import (
    DECODER,
    EXCEPTION_BIT,
    WRITE,
    WRITE_MANY,
)
from keypad_tui.links.stations.protocol import Request

_FRAMER = FramerRTU(DECODER)
_READS = (0x01, 0x02, 0x03, 0x04)
_WRITE_COIL, _WRITE_COILS = 0x05, 0x0F


def frame_for(unit: int, pdu: bytes) -> bytes:
    return _FRAMER.encode(pdu, unit, 0)


def is_intact(frame: bytes) -> bool:
    return FramerRTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:]))


def _frame_at(heard: bytes, index: int, size: int) -> bytes:
    frame = heard[index : index + size]
    return frame if len(frame) == size and is_intact(frame) else b""


def find_reply(heard: bytes, unit: int, request: Request, *, final: bool) -> tuple[int, int] | None:
    """Where the first intact frame that fits the request starts and ends."""
    start, size = request.reply_shape()
    shapes = (
        (bytes([unit]) + start, size + 3),
        (bytes([unit, request.function | EXCEPTION_BIT]), 5),
    )
    for index in range(len(heard)):
        for head, length in shapes:
            if not heard.startswith(head, index):
                continue
            if _frame_at(heard, index, length):
                return index, index + length
            # The rest is still to come. Its data must not be mistaken for a shorter frame.
            if index + length > len(heard) and not final:
                return None
    return None


def holds_request(heard: bytes, ours: Container[bytes]) -> bool:
    """Whether an intact request is among these bytes that is not one of `ours`."""
    index = 0
    while index < len(heard) - 7:
        function = heard[index + 1]
        # A frame and a zero byte after it also pass the CRC, so replies are ruled out first.
        if function in _READS and (reply := _frame_at(heard, index, 5 + heard[index + 2])):
            index += len(reply)
            continue
        frame = b""
        if function in (WRITE_MANY, _WRITE_COILS) and heard[index + 6]:
            frame = _frame_at(heard, index, 9 + heard[index + 6])
        elif function in (*_READS, WRITE, _WRITE_COIL):
            frame = _frame_at(heard, index, 8)
        may_grow_into_reply = function in _READS and index + 5 + heard[index + 2] == len(heard) + 1
        if frame and frame not in ours and not may_grow_into_reply:
            return True
        index += len(frame) or 1
    return False
