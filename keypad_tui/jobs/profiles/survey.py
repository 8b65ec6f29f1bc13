"""What a real drive says about the profile's guesses, as one file to send. It only reads."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from keypad_tui.drives.opening import open_link
from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.profiles.verify import codes_to_verify, judge
from keypad_tui.jobs.target.connection import Connection, OpenOptions
from keypad_tui.jobs.target.info import read_info
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link, Traffic
from keypad_tui.model.codes import compact, counted
from keypad_tui.model.errors import (
    CardNotReady,
    KeypadError,
    LineInUse,
    LinkError,
    NoAnswer,
    PortError,
    Refused,
    Unread,
    WrongDrive,
)
from keypad_tui.model.profile.catalogue import USUAL_MODEL, find_model, load_table
from keypad_tui.model.values.display import value_text
from keypad_tui.project.files import write_atomically
from keypad_tui.version import __version__

LEFT_OUT = (
    "your user name, your computer's name, paths, the port or host that you connected to, "
    "the card's serial number, and the lock passwords"
)
_MOST_FRAMES = 120
_MOST_SILENT_SPANS = 3  # before anything has answered
_SILENCE = "no answer"
# These quote the drive. Other errors quote the computer, and may name its files and programs.
_DRIVE_ERRORS = (WrongDrive, Refused, Unread, CardNotReady)


class Survey:
    """Each part is kept as it is read, so a failure loses only the parts after it."""

    def __init__(self, address: DriveAddress, options: OpenOptions) -> None:
        """The caller has the user's consent to connect, and connects with `self.options`."""
        self.address = address
        self.options = OpenOptions(options.card, True, self._note_frame, lambda _: True)
        self.errors: list[KeypadError] = []
        self.identified = False
        self._trace = options.trace
        self._frames: list[str] = []
        self._parts: dict[str, Any] = {}
        self._probes: dict[str, dict[str, int | str]] = {}
        self._use_model(address.option("model") or USUAL_MODEL)

    def _use_model(self, model: str) -> None:
        table = load_table(find_model(model).folder, "survey")
        self.from_keypad = table.items("from_keypad", str)
        self._spans: dict[str, list[int]] = table.mapping("spans", list)
        table.finish()

    def _note_frame(self, line: str) -> None:
        if self._trace:
            self._trace(line)
        if len(self._frames) < _MOST_FRAMES:
            self._frames.append(line)

    @contextmanager
    def _noting_errors(self) -> Iterator[None]:
        try:
            yield
        except (LinkError, Refused) as error:
            if str(error) not in map(str, self.errors):
                self.errors.append(error)

    def read_drive(self, connection: Connection, progress: Progress | None = None) -> None:
        profile, reading = connection.profile, Reading()
        self.identified = True
        self._use_model(profile.model)
        with self._noting_errors():
            info = read_info(connection)._asdict()
            del info["link"]
            info["details"].pop("Serial number", None)
            self._parts["info"] = info
        with self._noting_errors():
            self._probe(connection.drive.link)
        with self._noting_errors():
            connection.drive.read(codes_to_verify(connection), progress, into=reading)
            self._parts["verify"] = judge(connection, reading).as_json()
            del self._parts["verify"]["link"]
        state, codes = connection.state(reading.words), profile.in_keypad_order(reading.words)
        self._parts |= {
            "words": {code: reading.words[code] for code in codes},
            "values": {
                code: value_text(state, profile.parameters[code], reading.words[code])
                for code in codes
                if code in profile.parameters
            },
            "absent": compact(profile.in_keypad_order(reading.absent)),
            "unreachable": compact(profile.in_keypad_order(reading.unreachable)),
        }

    def read_unidentified(self, error: KeypadError) -> None:
        """After `error` ended the identification. Raises it if no device has answered."""
        if isinstance(error, PortError | LineInUse) or self.address.kind.simulated:
            raise error
        self.errors.append(error)
        # Frames on Ethernet may hold a serial number or an IP address.
        if self.address.kind.port is None:
            self._parts["identification_frames"] = list(self._frames)
        with self._noting_errors(), closing(open_link(self.address, Traffic(self._trace))) as link:
            self._probe(link)
        if not (self._answers or isinstance(error, _DRIVE_ERRORS)):
            raise error

    def _probe(self, link: Link) -> None:
        offset, link.offset = link.offset, 0
        try:
            for number, (title, (first, last)) in enumerate(self._spans.items()):
                if number == _MOST_SILENT_SPANS and not self._answers:
                    return
                replies = self._probes[title] = {}
                for address in range(first, last + 1):
                    replies[f"0x{address:04X}"] = reply = _ask(link, address)
                    if reply == _SILENCE and not self._answers and address > first:
                        break
        finally:
            link.offset = offset

    @property
    def _answers(self) -> int:
        return sum(each != _SILENCE for span in self._probes.values() for each in span.values())

    @property
    def contents(self) -> dict[str, str]:
        """What the file holds, for the user who is about to send it."""
        parts = self._parts
        words, frames = parts.get("words"), parts.get("identification_frames")
        rows = {
            "Link": f"{self.address.kind.title} with its settings, and this tool's version",
            "Drive": "info" in parts and "Model, size, firmware, cards, state and trips",
            "Frames": frames and f"{counted(len(frames), 'frame')} of the failed identification",
            "Probes": self._answers and f"{self._answers} replies from single addresses",
            "Values": words and f"{counted(len(words), 'word')}: all your settings, and monitors",
            "Profile": "verify" in parts and "Where the drive differs from the profile",
            "Errors": self.errors and "Why the survey is not complete",
            "IP addresses": "The card's own IP settings (COM group), if it has any"
            if words
            else "None",
        }
        return {label: text for label, text in rows.items() if isinstance(text, str)}

    def save(self, path: Path) -> None:
        address = self.address
        document = {
            "survey_format": 1,
            "tool_version": __version__,
            "link": address.kind.title,
            "link_settings": {name: address.option(name) for name in address.kind.options},
            "card_named_by_user": self.options.card,
            "identified": self.identified,
            "complete": not self.errors,
            "errors": list(map(_error_text, self.errors)),
            "probes_by_wire_address": {title: span for title, span in self._probes.items() if span},
            **self._parts,
        }
        text = json.dumps(_without(_place_pattern(address), document), indent=2)
        write_atomically(path, f"{text}\n".encode())


def _ask(link: Link, address: int) -> int | str:
    """The word, or why there is none."""
    if reason := link.out_of_reach(address):
        return f"not asked, as {reason}"
    try:
        mix_ups = link.doubt().mix_ups
        (word,) = link.read(address, 1)
        link.confirm_replies()
    except Refused as refusal:
        return _error_text(refusal)
    except NoAnswer:
        return _SILENCE
    return word if link.doubt().mix_ups == mix_ups else "mixed up with a second client's reply"


def _error_text(error: KeypadError) -> str:
    kind = type(error).__name__
    # Further lines come from the user's journal.
    return f"{kind}: {str(error).splitlines()[0]}" if isinstance(error, _DRIVE_ERRORS) else kind


def _place_pattern(address: DriveAddress) -> re.Pattern[str]:
    """Matches each name that a message may give to the port or the host."""
    places = [] if address.kind.simulated else [address.target, address.option("channel")]
    names = [name for place in places if place for name in (os.path.realpath(place), place)]
    longest_first = sorted([str(address), *names], key=len, reverse=True)
    return re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first))})(?!\w)")


def _without(place: re.Pattern[str], data: object) -> object:
    if isinstance(data, dict):
        return {key: _without(place, value) for key, value in data.items()}
    if isinstance(data, list):
        return [_without(place, value) for value in data]
    return place.sub("DRIVE", data) if isinstance(data, str) else data
