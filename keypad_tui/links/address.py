"""A DRIVE as the user names it: which link, where, and with which options."""

import os
import re
import stat
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from urllib.parse import quote, unquote

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.spelling import suggestion

_WINDOWS_PORT = re.compile(r"(\\\\\.\\)?COM\d+", re.IGNORECASE)
_BARE_IP = re.compile(r"\d{1,3}(\.\d{1,3}){3}(:\d+)?")
_HOST = re.compile(
    r"(?:\[([0-9a-fA-F:]+)\]|([\w-]{1,63}(?:\.[\w-]{1,63})*))(?::(\d{1,5}))?/?", re.A
)
_EXAMPLES = "/dev/ttyUSB0, COM3, rtu://COM3?id=2, tcp://HOST or sim://MODEL"


class Option(NamedTuple):
    default: str
    accepts: Callable[[str], bool]
    expected: str


def _whole(default: int, low: int, high: int) -> Option:
    def accepts(text: str) -> bool:
        return re.fullmatch("[0-9]{1,8}", text) is not None and low <= int(text) <= high

    return Option(str(default), accepts, f"a whole number from {low} to {high}")


def _seconds(default: str, low: float) -> Option:
    def accepts(text: str) -> bool:
        number = re.fullmatch(r"[0-9]{0,8}\.?[0-9]{1,20}", text)
        return number is not None and low <= float(text) <= 60

    return Option(default, accepts, f"{low} to 60 seconds")


class Scheme(NamedTuple):
    """A kind of link. Code outside this layer asks for these traits, and never for the name."""

    title: str
    options: Mapping[str, Option]
    port: int | None = None  # set where the target is a host; 0 where it has no usual port
    open_ended: bool = False  # the link checks any further options itself
    simulated: bool = False  # each connection makes a new drive, in this process
    serial_port: bool = False  # the target is a serial port, which only one link can hold
    rs485: bool = False  # a line of stations that are asked one by one, also behind a server
    modbus: bool = False
    supervised: bool = False  # the drive notices when the requests stop
    names_device: bool = False  # every device on the bus can be asked for its name
    card_ids: tuple[int, ...] = ()  # with these ids a host answers itself, and not as a gateway
    speed_option: str = "baud"
    id_title: str = "RS-485 station"
    highest_id: int = 250  # that a scan asks

    @property
    def has_ids(self) -> bool:
        return "id" in self.options


_EVERY_LINK = {
    "timeout": _seconds("1", 0.01),
    "model": Option("", lambda name: bool(find_model(name)), "a model"),
}
_STATION = _whole(1, 1, 250)
_LISTEN = _seconds("0.25", 0)  # for another master, before the first request
# Held at one level, or raised or lowered only while sending.
RTS_MODES = ("high", "low", "send", "send-low")
_RTS = Option("high", lambda text: text in RTS_MODES, "high, low, send or send-low")
_GAP = _seconds("", 0)  # between a reply and the next request; unset, it adapts
_SERIAL_PORT = {
    "id": _STATION,
    "baud": _whole(9600, 300, 1_000_000),
    "parity": Option("N", lambda text: text.upper() in ("N", "E", "O"), "N, E or O"),
    "stop": _whole(1, 1, 2),
    "listen": _LISTEN,
    "rts": _RTS,
    "gap": _GAP,
}
SCHEMES = {
    "rtu": Scheme(
        "Modbus RTU", _SERIAL_PORT, serial_port=True, rs485=True, modbus=True, supervised=True
    ),
    "tcp": Scheme(
        "Modbus TCP",
        {"id": _whole(255, 0, 255), "gap": _GAP},
        port=502,
        modbus=True,
        supervised=True,
        card_ids=(0, 255),
    ),
    "rtu+tcp": Scheme(
        "Modbus RTU over TCP",
        {"id": _STATION, "listen": _LISTEN, "gap": _GAP},
        port=0,
        rs485=True,
        modbus=True,
        supervised=True,
    ),
    "lsbus": Scheme("LS INV 485", _SERIAL_PORT, serial_port=True, rs485=True, supervised=True),
    "enip": Scheme("EtherNet/IP", {}, port=44818, open_ended=True, names_device=True),
    "canopen": Scheme(
        "CANopen",
        {"id": _whole(1, 1, 127), "gap": _GAP},
        open_ended=True,
        names_device=True,
        speed_option="bitrate",
        id_title="CANopen node id",
        highest_id=127,
    ),
    "profibus": Scheme(
        "PROFIBUS DP",
        {
            "id": _whole(3, 1, 125),
            "baud": _whole(19200, 9600, 187_500),
            "listen": _LISTEN,
            "rts": _RTS,
            "gap": _GAP,
        },
        open_ended=True,
        serial_port=True,
        id_title="PROFIBUS station",
        highest_id=125,
    ),
    "sim": Scheme("Simulator", {}, open_ended=True, simulated=True, supervised=True),
}


@dataclass(frozen=True)
class DriveAddress:
    scheme: str
    target: str  # a serial port, a host, a CAN interface or a simulated model
    port: int | None = None
    given: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        place = f"[{self.target}]" if self.port and ":" in self.target else self.target
        if self.port and self.port != self.kind.port:
            place += f":{self.port}"
        query = "&".join(f"{k}={quote(v, safe='/:@,')}" for k, v in self.given.items())
        return f"{self.scheme}://{place}" + (f"?{query}" if query else "")

    @property
    def kind(self) -> Scheme:
        return SCHEMES[self.scheme]

    @property
    def at_card_ip(self) -> bool:
        """Whether the host is the drive's own Ethernet card, and not a gateway to a line."""
        kind = self.kind
        return kind.port is not None and (not kind.has_ids or self.station in kind.card_ids)

    @property
    def model(self) -> str:
        """The model that is named, if any."""
        return self.target if self.kind.simulated else self.option("model")

    def option(self, name: str) -> str:
        """The option as given, or its default. "host" is the target."""
        if name == "host":
            return self.target
        known = {**_EVERY_LINK, **self.kind.options}.get(name)
        return self.given.get(name, known.default if known else "")

    def with_options(self, options: Mapping[str, str]) -> "DriveAddress":
        given = {**self.given, **options}
        return replace(self, target=given.pop("host", self.target), given=given)

    @property
    def station(self) -> int:
        return int(self.option("id"))

    @property
    def timeout(self) -> float:
        return float(self.option("timeout"))

    @property
    def extra_options(self) -> dict[str, str]:
        """What an open-ended scheme leaves for its link to check."""
        known = {*_EVERY_LINK, *self.kind.options}
        return {name: value for name, value in self.given.items() if name not in known}

    @property
    def line(self) -> str:
        """The same for all drives that share a wire, and so must take turns."""
        if self.port is not None:
            return f"{self.target.lower()}:{self.port}"
        if self.scheme == "canopen":
            return f"{self.target}:{self.option('channel')}"
        if _WINDOWS_PORT.fullmatch(self.target):
            return self.target.upper().removeprefix("\\\\.\\")
        try:
            return str(self) if self.kind.simulated else os.path.realpath(self.target)
        except OSError:  # the adapter was pulled while its name was being followed
            return self.target


def port_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts COM2 before COM10."""
    parts = re.findall(r"(\D*)([0-9]{0,9})", name.upper().removeprefix("\\\\.\\"))
    return [(text, int(number or -1)) for text, number in parts]


def kind_of(link: str) -> Scheme:
    """The kind of a link that was stored as text. One that is not known has no traits."""
    return SCHEMES.get(link.partition("://")[0], Scheme("", {}))


def is_drive(text: str) -> bool:
    """Whether a TARGET is a DRIVE rather than a file."""
    return "://" in text or bool(_BARE_IP.fullmatch(text)) or _is_serial_port(text)


def _is_serial_port(text: str) -> bool:
    name = text.partition("?")[0]
    if _WINDOWS_PORT.fullmatch(name) or name.startswith(("/dev/tty", "/dev/cu.", "/dev/serial/")):
        return True
    try:
        return stat.S_ISCHR(os.stat(name).st_mode)  # noqa: PTH116
    except (OSError, ValueError):
        return name.startswith("/dev/")


def parse_drive(text: str) -> DriveAddress:
    text = text.strip()
    if not text.isprintable() or not is_drive(text):
        raise BadInput(f'"{text}" is not a DRIVE. Give one such as {_EXAMPLES}.')
    if "://" not in text:
        text = f"{'tcp' if _BARE_IP.fullmatch(text) else 'rtu'}://{text}"
    name, _, rest = text.partition("://")
    scheme = SCHEMES.get(name.lower())
    if scheme is None:
        hint = suggestion(name, SCHEMES)
        raise BadInput(f'There is no link "{name}".{hint} The links are {", ".join(SCHEMES)}.')
    target, _, query = rest.partition("?")
    if not target:
        raise BadInput(f'"{text}" does not say where the drive is. Give one such as {_EXAMPLES}.')
    port = None
    if scheme.port is not None:
        target, port = _host_and_port(target, scheme.port)
    return DriveAddress(name.lower(), target, port, _options(query, scheme))


def _host_and_port(text: str, usual_port: int) -> tuple[str, int]:
    match = _HOST.fullmatch(text)
    port = int(match[3] or usual_port) if match else 0
    if not match or not 1 <= port <= 0xFFFF:
        raise BadInput(f'"{text}" is not a host and port. Write HOST:PORT, such as 10.0.0.5:502.')
    host = match[1] or match[2]
    # The resolver would read 010 as octal and 10.1 as 10.0.0.1, and so reach another machine.
    if re.fullmatch(r"[\d.]+", host):
        octets = [int(part) for part in host.split(".")]
        if len(octets) != 4 or max(octets) > 255:
            raise BadInput(f'"{host}" is not an IP address. Give four numbers from 0 to 255.')
        host = ".".join(map(str, octets))
    return host, port


def _options(query: str, scheme: Scheme) -> dict[str, str]:
    known = {**scheme.options, **_EVERY_LINK}
    given: dict[str, str] = {}
    for pair in filter(None, query.split("&")):
        name, _, value = map(unquote, pair.partition("="))
        if name in given:
            raise BadInput(f'The option "{name}" is given twice. Keep one.')
        if name in known and not known[name].accepts(value):
            raise BadInput(f'"{name}={value}" is not valid. Give {known[name].expected}.')
        if name not in known and not scheme.open_ended:
            hint = suggestion(name, known) or f" It takes {', '.join(known)}."
            raise BadInput(f'{scheme.title} has no option "{name}".{hint}')
        given[name] = value
    return given
