"""The connection form, which spells out a DRIVE one option at a time."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from keypad_tui.links.address import SCHEMES, DriveAddress, parse_drive
from keypad_tui.links.ports import serial_ports
from keypad_tui.model.catalogue import models
from keypad_tui.model.errors import BadInput
from keypad_tui.tui.form import Entry, Form
from keypad_tui.tui.opening import open_named

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp


class _Ask(NamedTuple):
    key: str  # an option of the DRIVE, or "place" for what stands before the options
    label: str
    about: str
    choices: Sequence[str] = ()
    default: str = ""


_PORT = _Ask("place", "Serial port", "Such as /dev/ttyUSB0 or COM3.")
_HOST = _Ask(
    "place", "IP address or host", "The card's address, with :PORT if that is not the usual one."
)
_STATION = _Ask("id", "Station id", "On an iS7 this is COM-01.")
_ASKS = {
    "rtu": [
        _PORT,
        _STATION,
        _Ask(
            "baud",
            "Baud rate",
            "On an iS7 this is COM-03.",
            ("1200", "2400", "4800", "9600", "19200", "38400"),
        ),
        _Ask("parity", "Parity", "None, even or odd. On an iS7 this is part of COM-04.", "NEO"),
        _Ask("stop", "Stop bits", "On an iS7 this is part of COM-04.", "12"),
    ],
    "tcp": [
        _HOST,
        _Ask("id", "Unit id", "255 for the card itself, or the station id behind a gateway."),
    ],
    "rtu+tcp": [_Ask("place", "Serial server", "Its HOST:PORT."), _STATION],
    "enip": [_HOST],
    "canopen": [
        _Ask(
            "place",
            "CAN interface",
            "Any interface of python-can.",
            ("slcan", "socketcan", "pcan", "kvaser", "ixxat"),
            "slcan",
        ),
        _Ask("channel", "Channel", "Such as /dev/ttyACM0, COM4 or can0."),
        _Ask("id", "Node id", "On an iS7 this is COM-07."),
        _Ask(
            "bitrate",
            "Bit rate",
            "On an iS7 this is COM-10.",
            ("20000", "50000", "100000", "125000", "250000", "500000", "800000", "1000000"),
            "500000",
        ),
    ],
    "profibus": [
        _PORT,
        _Ask("id", "Station address", "On an iS7 this is COM-07. The bus must have no PLC on it."),
        _Ask(
            "baud",
            "Bit rate",
            "The card follows the master's rate.",
            ("9600", "19200", "45450", "93750", "187500"),
        ),
    ],
}
_ACCESS = ("read and write", "read-only")
_DETECTED = "is7"


def show_form(shell: "KeypadApp", port: str = "") -> None:
    shell.show(ConnectForm(port))


class ConnectForm(Form):
    heading = "Connect to a drive"
    intro = "Connecting only reads. Nothing is written until you review and apply it."
    submit_label = "Connect"

    def __init__(self, port: str) -> None:
        super().__init__()
        self.scheme = "rtu"
        self.ports = list(dict.fromkeys(filter(None, [port, *(p.device for p in serial_ports())])))
        self.model = _DETECTED
        self.access = _ACCESS[0]
        self._given: dict[tuple[str, str], str] = {}

    def _value(self, ask: _Ask) -> str:
        usual = SCHEMES[self.scheme].options.get(ask.key)
        default = (
            usual.default
            if usual
            else self.ports[0]
            if ask is _PORT and self.ports
            else ask.default
        )
        return self._given.get((self.scheme, ask.key), default)

    def entries(self) -> list[Entry]:
        titles = [SCHEMES[scheme].title for scheme in _ASKS]
        return [
            Entry(
                "link",
                "Link",
                SCHEMES[self.scheme].title,
                "How this computer reaches the drive.",
                titles,
            ),
            *(
                Entry(
                    ask.key,
                    ask.label,
                    self._value(ask),
                    ask.about,
                    self.ports if ask is _PORT else ask.choices,
                )
                for ask in _ASKS[self.scheme]
            ),
            Entry(
                "model",
                "Drive",
                self.model,
                "An iS7 is detected. A Yaskawa model must be named.",
                list(models()),
            ),
            Entry("access", "Access", self.access, "Read-only makes a write impossible.", _ACCESS),
        ]

    def put(self, entry: Entry, value: str) -> None:
        if entry.key in ("link", "model", "access"):
            value = entry.pick(value)
        if entry.key == "link":
            self.scheme = next(name for name in _ASKS if SCHEMES[name].title == value)
        elif entry.key in ("model", "access"):
            setattr(self, entry.key, value)
        elif (option := SCHEMES[self.scheme].options.get(entry.key)) and not option.accepts(value):
            raise BadInput(f'"{value}" is not valid here. Give {option.expected}.')
        else:
            self._given[self.scheme, entry.key] = value

    def drive(self) -> DriveAddress:
        values = {ask.key: self._value(ask) for ask in _ASKS[self.scheme]}
        if missing := next((ask for ask in _ASKS[self.scheme] if not values[ask.key]), None):
            raise BadInput(f'"{missing.label}" is empty. Fill it in.')
        address = parse_drive(f"{self.scheme}://{values.pop('place')}")
        if self.model != _DETECTED:
            values["model"] = self.model
        return address.with_options({k: v for k, v in values.items() if v != address.option(k)})

    def about_submit(self) -> str:
        try:
            return f'On the command line, this drive is "{self.drive()}".'
        except BadInput as error:
            return str(error)

    def submit(self) -> None:
        open_named(self.shell, str(self.drive()), read_only=self.access != _ACCESS[0])
