"""The serial ports of this computer. Listing them opens none."""

import os
import re
from typing import NamedTuple

from keypad_tui.links.address import port_order

_PSEUDO_TERMINAL = re.compile(r"/dev/(pts/\d+|ttys\d{3})")


class SerialPort(NamedTuple):
    device: str
    title: str  # what a USB adapter calls itself


def is_pseudo_terminal(port: str) -> bool:
    return bool(_PSEUDO_TERMINAL.fullmatch(os.path.realpath(port)))


def serial_ports() -> list[SerialPort]:
    """USB adapters first. Linux also lists built-in ports that have no hardware; those stay out."""
    from serial.tools.list_ports import comports

    found = [port for port in comports() if port.hwid != "n/a"]
    found.sort(key=lambda port: (port.vid is None, port_order(port.device)))
    ports = []
    for port in found:
        named = [port.manufacturer, port.product or port.description, port.serial_number]
        ports.append(SerialPort(port.device, " ".join(n for n in named if n and n != "n/a")))
    return ports
