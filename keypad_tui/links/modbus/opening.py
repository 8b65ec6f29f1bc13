"""Opening a Modbus link. This module loads no library, so that the port can be opened first."""

import time
from contextlib import suppress

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link, Traffic
from keypad_tui.links.stations.opening import open_stream
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import USUAL_MODEL, find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.profile import UNKNOWN_CARD


def open_link(address: DriveAddress, traffic: Traffic) -> Link:
    stream = open_stream(address)
    opened = time.perf_counter()
    gap = address.option("gap")
    try:
        from keypad_tui.links.modbus.link import ModbusLink
        from keypad_tui.links.modbus.rtu import RtuLine
        from keypad_tui.links.modbus.tcp import TcpLine

        if address.scheme == "tcp":
            return ModbusLink(
                address, TcpLine(stream, address.timeout, traffic, gap), address.station
            )
        # The open port keeps all that it hears, so the time spent loading counts as listening.
        listening = float(address.option("listen"))
        _load_profiles(address.option("model") or USUAL_MODEL, until=opened + 0.8 * listening)
        line = RtuLine(stream, address.timeout, traffic, gap)
        line.listen(listening, already=time.perf_counter() - opened)
    except BaseException:
        stream.close()
        raise
    return ModbusLink(address, line, address.station)


def _load_profiles(model: str, until: float) -> None:
    """Those that identification may want, as far as the time allows. It reports a bad one."""
    with suppress(BadInput):
        for card in (UNKNOWN_CARD, *find_model(model).cards):
            if time.perf_counter() < until:
                load_profile(model, card)
