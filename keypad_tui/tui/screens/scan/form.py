"""The form that says where to search. It never proposes a range of hosts."""

from urllib.parse import quote, urlencode

from keypad_tui.jobs.scan.ranges import parse_hosts, parse_ids
from keypad_tui.links.address import SCHEMES
from keypad_tui.links.ports import serial_ports
from keypad_tui.model.errors import BadInput
from keypad_tui.tui.screens.common.form import Form
from keypad_tui.tui.screens.common.form_fields import Field, left_empty
from keypad_tui.tui.screens.connect.link_questions import LINK_QUESTIONS, LINKS_BY_TITLE
from keypad_tui.tui.screens.scan.screen import ScanScreen
from keypad_tui.tui.session import Host

_ANY = "search"
_EXTENTS = ("stop at the first that answers", "try them all")
_HOSTS = "One host, or a range such as 10.0.0.0/24 or 10.0.0.5-40. Add :PORT for another port."
_SEARCHED = {"baud": "the rates", "parity": "the frames", "stop": "the frames"}


class ScanForm(Form):
    heading = "Scan for drives"
    intro = "A scan only reads. Ask before you scan a network that is not yours."
    submit_label = "Scan"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.scheme = "rtu"
        self.ports = [port.device for port in serial_ports()]
        self._given: dict[tuple[str, str], str] = {}

    @property
    def _searches_rates(self) -> bool:
        return SCHEMES[self.scheme].serial_port and SCHEMES[self.scheme].rs485

    def fields(self) -> list[Field]:
        scheme, titles = SCHEMES[self.scheme], list(LINKS_BY_TITLE)
        own = self._link_fields()
        if "id" in scheme.options:
            own.append(Field("ids", "Ids", "", "Such as 1-20,30. Empty asks them all."))
        if self._searches_rates and self._given.get((self.scheme, "baud"), _ANY) == _ANY:
            about = "The drives of one line nearly always share a baud rate and a frame."
            own.append(Field("extent", "Rates and frames", _EXTENTS[0], about, _EXTENTS))
        return [
            Field("link", "Link", scheme.title, "How this computer reaches the drives.", titles),
            *(e._replace(value=self._given.get((self.scheme, e.key), e.value)) for e in own),
        ]

    def _link_fields(self) -> list[Field]:
        """Those of the connection form, less the id."""
        scheme, fields = SCHEMES[self.scheme], []
        for ask in LINK_QUESTIONS[self.scheme]:
            option = scheme.options.get(ask.key)
            default = option.default if option else ask.default
            field = Field(ask.key, ask.label, default, ask.about, ask.choices)
            if ask.key == "place" and scheme.port:
                field = field._replace(label="Host or range", about=_HOSTS)
            elif ask.key == "place" and scheme.serial_port:
                field = field._replace(value=next(iter(self.ports), ""), choices=self.ports)
            elif self._searches_rates and ask.key in _SEARCHED:
                about = f'{ask.about} "{_ANY}" tries {_SEARCHED[ask.key]}, the likeliest first.'
                field = field._replace(value=_ANY, about=about, choices=[_ANY, *ask.choices])
            if ask.key != "id":
                fields.append(field)
        return fields

    def put(self, field: Field, value: str) -> None:
        if field.key == "link":
            self.scheme = LINKS_BY_TITLE[field.pick(value)]
            return
        option = SCHEMES[self.scheme].options.get(field.key)
        if field.key == "extent" or (option and field.choices and not option.accepts(value)):
            value = field.pick(value)
        self._given[self.scheme, field.key] = value

    def _search(self) -> tuple[str, str, bool]:
        """The LINK, the ids, and whether to try every setting."""
        fields = self.fields()
        if missing := next((e for e in fields if not e.value and e.key != "ids"), None):
            raise left_empty(missing.label)
        values = {field.key: field.value for field in fields[1:]}
        place, ids, extent = (values.pop(key, "") for key in ("place", "ids", "extent"))
        query = urlencode(
            {k: v for k, v in values.items() if v != _ANY}, safe="/:", quote_via=quote
        )
        link = f"{self.scheme}://{place}"
        if query:
            link += f"{'&' if '?' in place else '?'}{query}"
        parse_ids(parse_hosts(link)[0], ids)
        return link, ids, extent == _EXTENTS[1]

    def about_submit(self) -> str:
        try:
            link, ids, everything = self._search()
        except BadInput as error:
            return str(error)
        more = f' --ids "{ids}"' if ids else ""
        if everything:
            more += " --all-settings"
        return f'On the command line: keypad scan "{link}"{more}'

    def submit(self) -> None:
        self.host.show(ScanScreen(self.host, *self._search()))
