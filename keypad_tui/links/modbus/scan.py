"""Finding the Modbus stations on a serial line or behind a gateway."""

from collections.abc import Iterable, Iterator
from functools import partial

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.link import ModbusLink
from keypad_tui.links.modbus.messages import GATEWAY_SILENCE, READ, Request, exception_code
from keypad_tui.links.modbus.rtu import RtuLine
from keypad_tui.links.modbus.tcp import TcpLine
from keypad_tui.links.stations.serial_line import SerialLine
from keypad_tui.links.stations.sweep import PROBED_ADDRESS, Stopped, Sweep, reconnecting
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import NoAnswer

_PROBE = Request(READ, PROBED_ADDRESS, 1)


class RtuSweep(Sweep):
    line_type = RtuLine

    def _link(self, address: DriveAddress, line: SerialLine) -> ModbusLink:
        return ModbusLink(address, line, address.station)


def gateway_units(
    stream: Stream, address: DriveAddress, traffic: Traffic, ids: Iterable[int], stopped: Stopped
) -> Iterator[ModbusLink]:
    """A link to each unit that answers in Modbus TCP. They share the stream.

    Each id gets the whole timeout: a gateway queues requests, so hurrying would lose replies.
    """
    line = TcpLine(stream, address.timeout, traffic, address.option("gap"))
    for unit in ids:
        if stopped():
            return
        try:
            reply = reconnecting(stream, traffic, partial(line.exchange, unit, _PROBE))
            if exception_code(reply) in GATEWAY_SILENCE:
                continue
        except NoAnswer:
            continue
        yield ModbusLink(address.with_options({"id": str(unit)}), line, unit)
