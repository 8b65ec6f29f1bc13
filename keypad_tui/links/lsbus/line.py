"""LS INV 485 on a serial line."""

from collections.abc import Container

from keypad_tui.links.lsbus import messages
from keypad_tui.links.lsbus.frames import STATIONS, Frame, intact_frames
from keypad_tui.links.stations.protocol import Request, SerialProtocol
from keypad_tui.links.stations.serial_line import SerialLine
from keypad_tui.model.errors import LinkError


class LsBus(SerialProtocol):
    overhead = 5
    echo_passes_for_acknowledgement = False
    marker_is_last_resort = True  # it is a request that the drive refuses

    def read(self, address: int, count: int) -> Request:
        return messages.Request(messages.READ, address, count)

    def marker(self, address: int) -> Request:
        return messages.Request(messages.LOWER_CASE_READ, address, 1)

    def frame(self, unit: int, request: Request) -> bytes:
        if unit not in STATIONS:
            raise LinkError(f"{unit} is not a station of LS INV 485. Give an id from 1 to 250.")
        return Frame(messages.ENQ, unit, request.encode()).encode()

    def find_reply(
        self, heard: bytes, unit: int, request: Request, *, final: bool
    ) -> tuple[int, int] | None:
        for frame, span in intact_frames(heard):
            if frame.station == unit and request.is_answered_by(frame.lead + frame.text):
                return span
        return None

    def holds_request(self, heard: bytes, ours: Container[bytes]) -> bool:
        return any(
            frame.lead == messages.ENQ and frame.encode() not in ours
            for frame, _ in intact_frames(heard)
        )

    def reply_in(self, frame: bytes) -> bytes:
        return frame[:1] + frame[3:-3]

    def is_refusal(self, reply: bytes) -> bool:
        return messages.is_refusal(reply)

    def describe(self, reply: bytes) -> str:
        return messages.describe_reply(reply)


class LsBusLine(SerialLine):
    protocol = LsBus()
