"""The connection form, which spells out a DRIVE one option at a time."""

from keypad_tui.links.address import SCHEMES, DriveAddress, parse_drive
from keypad_tui.links.ports import serial_ports
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import models
from keypad_tui.tui.screens.common.form import Form
from keypad_tui.tui.screens.common.form_fields import Field, left_empty
from keypad_tui.tui.screens.connect.link_questions import (
    LINK_QUESTIONS,
    LINKS_BY_TITLE,
    SERIAL_PORT,
    LinkQuestion,
)
from keypad_tui.tui.session import Host

_ACCESS = ("read and write", "read-only")
_DETECTED = "is7"


class ConnectForm(Form):
    heading = "Connect to a drive"
    intro = "Connecting only reads. Nothing is written until you review and apply it."
    submit_label = "Connect"

    def __init__(self, host: Host, port: str) -> None:
        super().__init__(host)
        self.scheme = "rtu"
        self.ports = list(dict.fromkeys(filter(None, [port, *(p.device for p in serial_ports())])))
        self.model = _DETECTED
        self.access = _ACCESS[0]
        self._given: dict[tuple[str, str], str] = {}

    def _value(self, ask: LinkQuestion) -> str:
        usual = SCHEMES[self.scheme].options.get(ask.key)
        default = (
            usual.default
            if usual
            else self.ports[0]
            if ask is SERIAL_PORT and self.ports
            else ask.default
        )
        return self._given.get((self.scheme, ask.key), default)

    def fields(self) -> list[Field]:
        return [
            Field(
                "link",
                "Link",
                SCHEMES[self.scheme].title,
                "How this computer reaches the drive.",
                list(LINKS_BY_TITLE),
            ),
            *(
                Field(
                    ask.key,
                    ask.label,
                    self._value(ask),
                    ask.about,
                    self.ports if ask is SERIAL_PORT else ask.choices,
                )
                for ask in LINK_QUESTIONS[self.scheme]
            ),
            Field(
                "model",
                "Drive",
                self.model,
                "An iS7 is detected. A Yaskawa model must be named.",
                list(models()),
            ),
            Field("access", "Access", self.access, "Read-only makes a write impossible.", _ACCESS),
        ]

    def put(self, field: Field, value: str) -> None:
        if field.key in ("link", "model", "access"):
            value = field.pick(value)
        if field.key == "link":
            self.scheme = LINKS_BY_TITLE[value]
        elif field.key in ("model", "access"):
            setattr(self, field.key, value)
        elif (option := SCHEMES[self.scheme].options.get(field.key)) and not option.accepts(value):
            raise BadInput(f'"{value}" is not valid here. Give {option.expected}.')
        else:
            self._given[self.scheme, field.key] = value

    def drive(self) -> DriveAddress:
        values = {ask.key: self._value(ask) for ask in LINK_QUESTIONS[self.scheme]}
        if missing := next(
            (ask for ask in LINK_QUESTIONS[self.scheme] if not values[ask.key]), None
        ):
            raise left_empty(missing.label)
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
        self.host.open_target(str(self.drive()), read_only=self.access != _ACCESS[0])
