"""Opening the port or connection that a line runs on."""

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.stream import Stream
from keypad_tui.links.tcp_stream import TcpStream


def open_stream(address: DriveAddress) -> Stream:
    if address.port is not None:
        return TcpStream(address.target, address.port, address.timeout)
    from keypad_tui.links.serial_stream import SerialStream

    baud, parity, stop = map(address.option, ("baud", "parity", "stop"))
    return SerialStream(address.target, int(baud), parity.upper(), int(stop), address.option("rts"))
