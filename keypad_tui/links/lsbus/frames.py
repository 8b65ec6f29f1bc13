"""LS INV 485 frames: a control byte, the station, the text, its sum, and EOT."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from keypad_tui.links.lsbus.messages import EOT

STATIONS = range(1, 251)  # FF is the broadcast, which every drive would obey
# The text is printable, so a control byte always starts a new frame.
_FRAME = re.compile(rb"([\x05\x06\x15])([0-9A-F]{2})([!-~]{1,40})([0-9A-F]{2})\x04")


class Frame(NamedTuple):
    lead: bytes  # ENQ, ACK or NAK
    station: int
    text: bytes  # the command and its data

    def encode(self) -> bytes:
        summed = b"%02X" % self.station + self.text
        return self.lead + summed + b"%02X" % (sum(summed) & 0xFF) + EOT


def intact_frames(heard: bytes) -> Iterator[tuple[Frame, tuple[int, int]]]:
    """Each frame whose sum is right, and where it starts and ends."""
    for match in _FRAME.finditer(heard):
        frame = Frame(match[1], int(match[2], 16), match[3])
        if frame.encode() == match[0]:
            yield frame, match.span()
