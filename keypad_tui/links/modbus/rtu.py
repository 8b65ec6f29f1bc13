"""Modbus RTU on a serial line."""

from collections.abc import Container

from keypad_tui.links.modbus import frames, messages
from keypad_tui.links.stations.protocol import Request, SerialProtocol
from keypad_tui.links.stations.serial_line import SerialLine


class Rtu(SerialProtocol):
    overhead = 3
    echo_passes_for_acknowledgement = True
    marker_is_last_resort = False

    def read(self, address: int, count: int) -> Request:
        return messages.Request(messages.READ, address, count)

    def marker(self, address: int) -> Request:
        return messages.Request(messages.READ_INPUT, address, 1)

    def frame(self, unit: int, request: Request) -> bytes:
        return frames.frame_for(unit, request.encode())

    def find_reply(
        self, heard: bytes, unit: int, request: Request, *, final: bool
    ) -> tuple[int, int] | None:
        return frames.find_reply(heard, unit, request, final=final)

    def holds_request(self, heard: bytes, ours: Container[bytes]) -> bool:
        return frames.holds_request(heard, ours)

    def reply_in(self, frame: bytes) -> bytes:
        return frame[1:-2]

    def is_refusal(self, reply: bytes) -> bool:
        return messages.exception_code(reply) is not None

    def describe(self, reply: bytes) -> str:
        return messages.describe_reply(reply)


class RtuLine(SerialLine):
    protocol = Rtu()
