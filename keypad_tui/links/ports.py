"""The serial ports of this computer. Listing them opens none."""

from typing import NamedTuple

from keypad_tui.links.address import port_order


class SerialPort(NamedTuple):
    device: str
    title: str  # what a USB adapter calls itself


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
