"""What a form asks about each kind of link."""

from collections.abc import Sequence
from typing import NamedTuple

from keypad_tui.links.address import SCHEMES


class LinkQuestion(NamedTuple):
    key: str  # an option of the DRIVE, or "place" for what stands before the options
    label: str
    about: str
    choices: Sequence[str] = ()
    default: str = ""


SERIAL_PORT = LinkQuestion("place", "Serial port", "Such as /dev/ttyUSB0 or COM3.")
_HOST = LinkQuestion(
    "place", "IP address or host", "The card's address, with :PORT if that is not the usual one."
)
_STATION = LinkQuestion("id", "Station id", "On an iS7 this is COM-01.")
_BUILT_IN_PORT = [
    SERIAL_PORT,
    _STATION,
    LinkQuestion(
        "baud",
        "Baud rate",
        "On an iS7 this is COM-03.",
        ("1200", "2400", "4800", "9600", "19200", "38400"),
    ),
    LinkQuestion("parity", "Parity", "None, even or odd. On an iS7 this is part of COM-04.", "NEO"),
    LinkQuestion("stop", "Stop bits", "On an iS7 this is part of COM-04.", "12"),
]
LINK_QUESTIONS = {
    "rtu": _BUILT_IN_PORT,
    "tcp": [
        _HOST,
        LinkQuestion(
            "id", "Unit id", "255 for the card itself, or the station id behind a gateway."
        ),
    ],
    "rtu+tcp": [LinkQuestion("place", "Serial server", "Its HOST:PORT."), _STATION],
    "lsbus": _BUILT_IN_PORT,
    "enip": [_HOST],
    "canopen": [
        LinkQuestion(
            "place",
            "CAN interface",
            "Any interface of python-can.",
            ("slcan", "socketcan", "pcan", "kvaser", "ixxat"),
            "slcan",
        ),
        LinkQuestion("channel", "Channel", "Such as /dev/ttyACM0, COM4 or can0."),
        LinkQuestion("id", "Node id", "On an iS7 this is COM-07."),
        LinkQuestion(
            "bitrate",
            "Bit rate",
            "On an iS7 this is COM-10.",
            ("20000", "50000", "100000", "125000", "250000", "500000", "800000", "1000000"),
            "500000",
        ),
    ],
    "profibus": [
        SERIAL_PORT,
        LinkQuestion(
            "id", "Station address", "On an iS7 this is COM-07. The bus must have no PLC on it."
        ),
        LinkQuestion(
            "baud",
            "Bit rate",
            "The card follows the master's rate.",
            ("9600", "19200", "45450", "93750", "187500"),
        ),
    ],
}


LINKS_BY_TITLE = {SCHEMES[scheme].title: scheme for scheme in LINK_QUESTIONS}
