"""A scan of any kind of link, or of a range of hosts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from threading import Event

from keypad_tui.jobs.scan.found import Found, found_drive, found_other, found_slave
from keypad_tui.jobs.scan.ranges import parse_hosts, parse_ids
from keypad_tui.jobs.target.connection import Connection, OpenOptions
from keypad_tui.jobs.threads import in_parallel
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.model.errors import BadInput, KeypadError, PortError
from keypad_tui.model.profile.loading import load_profile

_HOSTS_AT_ONCE = 64


@dataclass(frozen=True)
class ScanOptions:
    ids: str = ""  # such as "1-20,30"; empty for all
    all_settings: bool = False  # go on to other baud rates and frames after one has answered
    stopped: Callable[[], bool] = lambda: False
    # What is being searched, and how many of how many ids or hosts are done.
    progress: Callable[[str, int, int], None] = lambda *_: None
    say: Callable[[str], None] = lambda _: None  # what was left out, and why
    trace: Callable[[str], None] | None = None
    all_settings_hint: str = "give --all-settings"  # how this user turns that on

    def counted(self, label: str, ids: Sequence[int]) -> Iterator[int]:
        for done, unit in enumerate(ids):
            self.progress(label, done, len(ids))
            yield unit


def scan(link: str, options: ScanOptions | None = None) -> Iterator[Found]:
    """Each device as it is found. A bad LINK raises at once, and trouble on the line later."""
    options = options or ScanOptions()
    hosts = parse_hosts(link)
    ids = parse_ids(hosts[0], options.ids)
    if len(hosts) == 1:
        return _scan_one(hosts[0], ids, options)
    return _scan_hosts(hosts, ids, options)


def _scan_one(address: DriveAddress, ids: Sequence[int], options: ScanOptions) -> Iterator[Found]:
    if not address.kind.has_ids:
        yield _connect(address, options)
        return
    search = _scan_rs485 if address.kind.rs485 else _BUS_SCANS[address.scheme]
    yield from search(address, ids, Traffic(options.trace), options)


def _scan_rs485(
    address: DriveAddress, ids: Sequence[int], traffic: Traffic, options: ScanOptions
) -> Iterator[Found]:
    from keypad_tui.jobs.scan.serial_line import scan_line

    yield from scan_line(
        address,
        ids,
        traffic,
        options.stopped,
        options.counted,
        options.say,
        all_settings=options.all_settings,
        all_settings_hint=options.all_settings_hint,
    )


def _scan_modbus_tcp(
    address: DriveAddress, ids: Sequence[int], traffic: Traffic, options: ScanOptions
) -> Iterator[Found]:
    from keypad_tui.jobs.scan.modbus import scan_tcp

    ask_card = not _ids_named(address, options)
    silent = True
    for found in scan_tcp(
        address, ids, traffic, options.stopped, options.counted, ask_card=ask_card
    ):
        silent = False
        yield found
    if silent and traffic.timeouts and not options.stopped():
        options.say(f"If this is a serial server, scan rtu+tcp://{address.line} instead.")


def _ids_named(address: DriveAddress, options: ScanOptions) -> bool:
    return bool(options.ids or "id" in address.given)


def _connect(address: DriveAddress, options: ScanOptions) -> Found:
    try:
        with Connection(address, OpenOptions(read_only=True, trace=options.trace)) as connection:
            return found_drive(connection.drive)
    except (PortError, BadInput):
        raise
    except KeypadError as error:
        return found_other(address, error)


def _scan_canopen(
    address: DriveAddress, ids: Sequence[int], traffic: Traffic, options: ScanOptions
) -> Iterator[Found]:
    from keypad_tui.links.canopen.scan import find_stations

    options.progress("the CAN bus", 0, len(ids))
    for node in find_stations(address, traffic, ids, options.stopped):
        yield Found(node, "not identified") if options.stopped() else _connect(node, options)


def _scan_profibus(
    address: DriveAddress, ids: Sequence[int], traffic: Traffic, options: ScanOptions
) -> Iterator[Found]:
    """Reading any more than a slave's diagnosis would make this tool its master."""
    from keypad_tui.drives.profibus import find_stations

    counted = options.counted(f"{address.option('baud')} bit/s", ids)
    for station in find_stations(address, traffic, counted, options.stopped):
        yield found_slave(*station)


_BUS_SCANS = {"tcp": _scan_modbus_tcp, "canopen": _scan_canopen, "profibus": _scan_profibus}


def _scan_hosts(
    hosts: Sequence[DriveAddress], ids: Sequence[int], options: ScanOptions
) -> Iterator[Found]:
    abandoned = Event()
    quiet = replace(
        options,
        progress=lambda *_: None,
        say=lambda _: None,
        stopped=lambda: abandoned.is_set() or options.stopped(),
    )
    # Every thread would otherwise build its own.
    for card in ("unknown", "rapienet"):
        load_profile("is7", card)
    results = in_parallel(
        hosts, lambda host: [_scan_host(host, ids, quiet)], _HOSTS_AT_ONCE, abandoned
    )
    for done, found in enumerate(results, 1):
        options.progress("hosts", done, len(hosts))
        yield from found


def _scan_host(address: DriveAddress, ids: Sequence[int], options: ScanOptions) -> list[Found]:
    if options.stopped():
        return []
    # A gateway's 250 ids can take minutes, so in a range only its first is asked.
    first_only = address.kind.has_ids and not _ids_named(address, options)
    found: list[Found] = []
    try:
        found.extend(_scan_one(address, ids[:1] if first_only else ids, options))
    except PortError:
        return found
    except BadInput:
        raise
    except KeypadError as error:
        return [*found, found_other(address, error)]
    if not first_only or options.stopped():
        return found
    note = "If this is a gateway or a serial server, scan it alone to find all its stations."
    return [
        each._replace(note=f"{each.note} {note}".strip()) if "id" in each.address.given else each
        for each in found
    ] or [Found(address, "open port, but no drive answered", note=note)]
