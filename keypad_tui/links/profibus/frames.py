"""The five telegram formats of the link layer (FDL)."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

REQUEST, FRAME_COUNT, COUNT_VALID = 0x40, 0x20, 0x10
FDL_STATUS, SEND_AND_REQUEST_LOW, SEND_AND_REQUEST = 0x09, 0x0C, 0x0D
OK, NOT_ACTIVE, DATA, NO_DATA, URGENT_DATA = 0x00, 0x03, 0x08, 0x09, 0x0A

_END = 0x16
_HAS_SAP = 0x80
_LONGEST_BODY = 249


class Start(IntEnum):
    NO_DATA = 0x10
    VARIABLE = 0x68
    FIXED = 0xA2
    TOKEN = 0xDC
    ACKNOWLEDGE = 0xE5


_SIZES: dict[int, int] = {Start.NO_DATA: 6, Start.FIXED: 14, Start.TOKEN: 3, Start.ACKNOWLEDGE: 1}


class Frame(NamedTuple):
    to: int = 0
    sender: int = 0
    control: int = 0
    data: bytes = b""
    to_sap: int | None = None
    sender_sap: int | None = None
    start: Start | None = None  # None lets the contents choose

    @property
    def is_request(self) -> bool:
        return bool(self.control & REQUEST)

    @property
    def function(self) -> int:
        return self.control & 0x0F

    def reply(self, control: int, data: bytes = b"") -> "Frame":
        saps = (self.sender_sap, self.to_sap) if data else (None, None)
        return Frame(self.sender, self.to, control, data, *saps)

    def encode(self) -> bytes:
        if self.start is Start.ACKNOWLEDGE:
            return bytes([self.start])
        if self.start is Start.TOKEN:
            return bytes([self.start, self.to, self.sender])
        ends = ((self.to, self.to_sap), (self.sender, self.sender_sap))
        addresses = [station if sap is None else station | _HAS_SAP for station, sap in ends]
        saps = [sap for _, sap in ends if sap is not None]
        body = bytes([*addresses, self.control, *saps]) + self.data
        start = self.start or (Start.VARIABLE if len(body) > 3 else Start.NO_DATA)
        head = [start, len(body), len(body), start] if start is Start.VARIABLE else [start]
        return bytes(head) + body + bytes([sum(body) & 0xFF, _END])


ACKNOWLEDGE = Frame(start=Start.ACKNOWLEDGE)


def _size(heard: bytes) -> int:
    """The length of the frame that seems to begin here, or 0."""
    if heard[0] != Start.VARIABLE:
        return _SIZES.get(heard[0], 0)
    if len(heard) < 4:
        return 4
    sound = heard[1] == heard[2] and heard[3] == Start.VARIABLE and 3 <= heard[1] <= _LONGEST_BODY
    return heard[1] + 6 if sound else 0


def decode(raw: bytes) -> Frame | None:
    """None unless `raw` is exactly one intact frame."""
    if not raw or _size(raw) != len(raw):
        return None
    start = Start(raw[0])
    if start is Start.ACKNOWLEDGE:
        return ACKNOWLEDGE
    if start is Start.TOKEN:
        return Frame(raw[1], raw[2], start=start) if max(raw[1:]) < _HAS_SAP else None
    body = raw[4 if start is Start.VARIABLE else 1 : -2]
    if raw[-2:] != bytes([sum(body) & 0xFF, _END]):
        return None
    data = body[3:]
    saps: list[int | None] = [None, None]
    for index in (0, 1):
        if body[index] & _HAS_SAP:
            if not data:
                return None
            saps[index], data = data[0], data[1:]
    return Frame(body[0] & 0x7F, body[1] & 0x7F, body[2], data, saps[0], saps[1], start)


def find_frames(heard: bytes, *, final: bool = True) -> Iterator[tuple[Frame, int]]:
    """Each intact frame, and where it ends. Unless `final`, stop at a frame that is still
    arriving, so that its data is not taken for a shorter frame."""
    index = 0
    while index < len(heard):
        end = index + _size(heard[index : index + 4])
        if end > len(heard) and not final:
            return
        frame = decode(heard[index:end])
        if frame is not None:
            yield frame, end
        # A token has no checksum, so it may be noise that overlaps a real frame.
        index = index + 1 if frame is None or frame.start is Start.TOKEN else end
