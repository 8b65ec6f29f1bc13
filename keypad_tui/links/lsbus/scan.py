"""Finding the LS INV 485 stations on a serial line."""

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.lsbus.line import LsBusLine
from keypad_tui.links.lsbus.link import LsBusLink
from keypad_tui.links.stations.serial_line import SerialLine
from keypad_tui.links.stations.sweep import Sweep


class LsBusSweep(Sweep):
    line_type = LsBusLine

    def _link(self, address: DriveAddress, line: SerialLine) -> LsBusLink:
        return LsBusLink(address, line, address.station)
