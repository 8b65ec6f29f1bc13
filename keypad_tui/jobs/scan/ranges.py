"""What a scan covers: the hosts and ids that the user typed, and serial settings by likelihood."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Network

from keypad_tui.links.address import DriveAddress, parse_drive
from keypad_tui.model.errors import BadInput

Counted = Callable[[str, Sequence[int]], Iterable[int]]  # gives the ids, and reports progress
MOST_HOSTS = 1024
_IP = r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}"
_RANGE = re.compile(
    rf"(?P<scheme>[\w+]+://)?(?P<first>{_IP})(?P<early_port>:[0-9]+)?"
    rf"(?:/(?P<bits>[0-9]{{1,2}})|-(?P<last>{_IP}|[0-9]{{1,3}}))(?P<rest>[:?].*)?"
)
# The factory setting first. Two stop bits come last, as most receivers take either.
_BAUDS = ("9600", "19200", "38400", "4800", "2400", "1200")
_FRAMES = (("N", "1"), ("E", "1"), ("O", "1"), ("N", "2"))
_LIKELY_SETTINGS = 4
_LIKELY_IDS = 4


def parse_hosts(text: str) -> list[DriveAddress]:
    """One address for each host of 10.0.0.0/24 or 10.0.0.5-20. Any other LINK gives one."""
    match = _RANGE.fullmatch(text.strip())
    if not match:
        return [parse_drive(text)]
    ends = (match["scheme"] or "tcp://", match["first"], match["early_port"], match["rest"])
    address = parse_drive("".join(filter(None, ends)))
    if address.port is None:
        raise BadInput(f'"{text}" is a range of hosts. Scan it with tcp://, enip:// or rtu+tcp://.')
    hosts = _network(address, match["bits"]) if match["bits"] else _span(address, match["last"])
    if not hosts or any(host.packed[0] == 0 or host.packed[0] >= 224 for host in hosts):
        raise BadInput(f'"{text}" is not a range of hosts. Give one such as 10.0.0.1-50.')
    return [replace(address, target=str(host)) for host in hosts]


def _network(address: DriveAddress, bits: str) -> list[IPv4Address]:
    if int(bits) > 32:
        raise BadInput(f"/{bits} is not a prefix length. Give one such as /24.")
    network = IPv4Network((address.target, int(bits)), strict=False)
    _refuse_size(network.num_addresses)
    return list(network.hosts())


def _span(address: DriveAddress, last: str) -> list[IPv4Address]:
    if "." not in last:
        last = f"{address.target.rpartition('.')[0]}.{last}"
    low, high = (int(IPv4Address(end)) for end in (address.target, parse_drive(last).target))
    _refuse_size(high - low + 1)
    # Without a netmask, these are the likely network and broadcast addresses.
    return [IPv4Address(n) for n in range(low, high + 1) if n & 0xFF not in (0, 0xFF)]


def _refuse_size(count: int) -> None:
    if count > MOST_HOSTS:
        raise BadInput(
            f"That range holds {count} addresses, and one scan takes {MOST_HOSTS} (a /22). "
            "Give a smaller range."
        )


def parse_ids(address: DriveAddress, text: str) -> list[int]:
    """The ids of "1-20,30", or else the link's own id, or else all that its bus has."""
    highest = address.kind.highest_id
    if text and not address.kind.has_ids:
        raise BadInput(f"{address.kind.title} has no station ids. Leave out --ids.")
    if not text:
        one = "id" in address.given and address.kind.has_ids
        return [address.station] if one else list(range(1, highest + 1))
    ids: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,3})\s*(?:-\s*([0-9]{1,3})\s*)?", part)
        low, high = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= low <= high <= highest:
            raise BadInput(f'"{part}" is not a range of ids from 1 to {highest}. Write 1-20,30.')
        ids += range(low, high + 1)
    return list(dict.fromkeys(ids))


def serial_settings(address: DriveAddress) -> list[DriveAddress]:
    """The settings to try, the likeliest first. With a baud rate given, it is just that."""
    if not (address.kind.rs485 and address.kind.serial_port) or "baud" in address.given:
        return [address]
    frames = [
        {"parity": parity} if parity != "N" else {"stop": stop} if stop != "1" else {}
        for parity, stop in _FRAMES
    ]
    if address.given.keys() & {"parity", "stop"}:
        frames = [{}]
    pairs = [(frame, baud) for frame in frames for baud in _BAUDS]
    pairs.sort(key=lambda pair: frames.index(pair[0]) * 2.5 + _BAUDS.index(pair[1]))
    return [address.with_options({"baud": baud, **frame}) for frame, baud in pairs]


def serial_passes(settings: int, ids: Sequence[int]) -> list[tuple[int, Sequence[int]]]:
    """Which setting to try on which ids, in turn. A low id at an unusual rate is likelier than
    a high id at any, so the first ids get a quick look before a whole pass is spent."""
    if settings == 1:
        return [(0, ids)]
    low, high = ids[:_LIKELY_IDS], ids[_LIKELY_IDS:]
    passes = [(index, low) for index in range(settings)]
    passes.insert(_LIKELY_SETTINGS, (0, high))
    passes += [(index, high) for index in range(1, settings)]
    return [(index, some) for index, some in passes if some]
