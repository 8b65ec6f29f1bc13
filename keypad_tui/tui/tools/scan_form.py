"""The form that says where to search. It never proposes a range of hosts."""

from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from keypad_tui.jobs.scan.ranges import parse_hosts, parse_ids
from keypad_tui.links.address import SCHEMES
from keypad_tui.links.ports import serial_ports
from keypad_tui.model.errors import BadInput
from keypad_tui.tui.form import Entry, Form
from keypad_tui.tui.link_questions import LINK_QUESTIONS
from keypad_tui.tui.tools.scan_screen import ScanScreen

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

_ANY = "search"
_EXTENTS = ("stop at the first that answers", "try them all")
_HOSTS = "One host, or a range such as 10.0.0.0/24 or 10.0.0.5-40. Add :PORT for another port."
_SEARCHED = {"baud": "the rates", "parity": "the frames", "stop": "the frames"}


def show_form(shell: "KeypadApp") -> None:
    shell.show(ScanForm())


class ScanForm(Form):
    heading = "Scan for drives"
    intro = "A scan only reads. Ask before you scan a network that is not yours."
    submit_label = "Scan"

    def __init__(self) -> None:
        super().__init__()
        self.scheme = "rtu"
        self.ports = [port.device for port in serial_ports()]
        self._given: dict[tuple[str, str], str] = {}

    def entries(self) -> list[Entry]:
        scheme, titles = SCHEMES[self.scheme], [SCHEMES[name].title for name in LINK_QUESTIONS]
        own = self._link_entries()
        if "id" in scheme.options:
            own.append(Entry("ids", "Ids", "", "Such as 1-20,30. Empty asks them all."))
        if self.scheme == "rtu" and self._given.get(("rtu", "baud"), _ANY) == _ANY:
            about = "The drives of one line nearly always share a baud rate and a frame."
            own.append(Entry("extent", "Rates and frames", _EXTENTS[0], about, _EXTENTS))
        return [
            Entry("link", "Link", scheme.title, "How this computer reaches the drives.", titles),
            *(e._replace(value=self._given.get((self.scheme, e.key), e.value)) for e in own),
        ]

    def _link_entries(self) -> list[Entry]:
        """Those of the connection form, less the id."""
        scheme, entries = SCHEMES[self.scheme], []
        for ask in LINK_QUESTIONS[self.scheme]:
            option = scheme.options.get(ask.key)
            default = option.default if option else ask.default
            entry = Entry(ask.key, ask.label, default, ask.about, ask.choices)
            if ask.key == "place" and scheme.port:
                entry = entry._replace(label="Host or range", about=_HOSTS)
            elif ask.key == "place" and self.scheme in ("rtu", "profibus"):
                entry = entry._replace(value=next(iter(self.ports), ""), choices=self.ports)
            elif self.scheme == "rtu" and ask.key in _SEARCHED:
                about = f'{ask.about} "{_ANY}" tries {_SEARCHED[ask.key]}, the likeliest first.'
                entry = entry._replace(value=_ANY, about=about, choices=[_ANY, *ask.choices])
            entries += [entry] * (ask.key != "id")
        return entries

    def put(self, entry: Entry, value: str) -> None:
        if entry.key == "link":
            title = entry.pick(value)
            self.scheme = next(name for name in LINK_QUESTIONS if SCHEMES[name].title == title)
            return
        option = SCHEMES[self.scheme].options.get(entry.key)
        if entry.key == "extent" or (option and entry.choices and not option.accepts(value)):
            value = entry.pick(value)
        self._given[self.scheme, entry.key] = value

    def _search(self) -> tuple[str, str, bool]:
        """The LINK, the ids, and whether to try every setting."""
        entries = self.entries()
        if missing := next((e for e in entries if not e.value and e.key != "ids"), None):
            raise BadInput(f'"{missing.label}" is empty. Fill it in.')
        values = {entry.key: entry.value for entry in entries[1:]}
        place, ids, extent = (values.pop(key, "") for key in ("place", "ids", "extent"))
        query = urlencode(
            {k: v for k, v in values.items() if v != _ANY}, safe="/:", quote_via=quote
        )
        link = f"{self.scheme}://{place}" + (f"{'&' if '?' in place else '?'}{query}" * bool(query))
        parse_ids(parse_hosts(link)[0], ids)
        return link, ids, extent == _EXTENTS[1]

    def about_submit(self) -> str:
        try:
            link, ids, everything = self._search()
        except BadInput as error:
            return str(error)
        more = f' --ids "{ids}"' * bool(ids) + " --all-settings" * everything
        return f'On the command line: keypad scan "{link}"{more}'

    def submit(self) -> None:
        self.shell.show(ScanScreen(self.shell, *self._search()))
