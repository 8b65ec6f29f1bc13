"""Scanning with Modbus TCP: a card or a gateway."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

from keypad_tui.drives.drive import Drive
from keypad_tui.jobs.scan.found import Found, examine, found_other
from keypad_tui.jobs.scan.ranges import Counted
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.links.modbus.link import ModbusLink
from keypad_tui.links.modbus.scan import gateway_units
from keypad_tui.links.stations.opening import open_stream
from keypad_tui.links.stations.sweep import Stopped
from keypad_tui.model.errors import Garbled, KeypadError, PortError
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.values.display import compound_text
from keypad_tui.model.values.state import State

_CARD_UNIT = 255
_UNLIKELY_UNITS = (247, 246)


def scan_tcp(
    address: DriveAddress,
    ids: Sequence[int],
    traffic: Traffic,
    stopped: Stopped,
    counted: Counted,
    *,
    ask_card: bool,
) -> Iterator[Found]:
    """With `ask_card`, first whether this is a drive's own card, which may answer to any id."""
    with closing(open_stream(address)) as stream:

        def units(some: Iterable[int]) -> Iterator[ModbusLink]:
            return gateway_units(stream, address, traffic, some, stopped)

        itself = None
        try:
            for link in units([_CARD_UNIT] if ask_card else []):
                link.address = address
                itself, drive = examine(link)
                takes_any_id = (next(units([unit]), None) for unit in _UNLIKELY_UNITS)
                if (drive and _holds_ip(drive)) or all(takes_any_id):
                    yield itself
                    return
        except (Garbled, PortError) as error:
            # Some gateways hang up on unit 255, so this decides nothing yet.
            itself = itself or found_other(address, error)
        try:
            for link in units(counted(address.line, ids)):
                found, drive = examine(link)
                itself = None
                yield found
                if drive and drive.port is Port.CARD and "ip" in drive.profile.compounds:
                    return
        except (Garbled, PortError):
            if not itself:
                raise
        if itself:
            yield itself


def _holds_ip(drive: Drive) -> bool:
    if not (ip := drive.profile.compounds.get("ip")):
        return False
    try:
        words = drive.read(ip.codes).words
    except KeypadError:
        return False
    return compound_text(State(drive.profile, words), ip) == drive.link.address.target
