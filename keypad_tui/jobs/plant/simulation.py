"""A simulated plant to practise on: mixed drives on loopback and pseudo-terminals."""

import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from keypad_tui.links.address import SCHEMES, parse_drive
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.project.files import write_atomically
from keypad_tui.sim.drive import SimulatedDrive, simulate
from keypad_tui.sim.servers import Place, serve

USUAL_PORT = 5020


class _Station(NamedTuple):
    name: str
    model: str
    card: str
    settings: str  # the project's own lines
    words: Mapping[str, int]  # what the drive holds, where that is not the default
    host: str = ""


_COMMON = "format = 1\n\n[parameters]\nDRV-04 = 12.0  # Dec Time, s\n"
_SHARED_WORDS = {"DRV-04": 120}
# Each drive matches its project, but for two: somebody has changed a ramp at Pump 2's keypad,
# and Fan 2 is new, with the factory's ramps.
_PUMP_1 = _Station("Pump 1", "is7", "rapienet", "DRV-03 = 8.0", {"DRV-03": 80}, "127.0.0.11")
_PUMP_2 = _Station("Pump 2", "is7", "rapienet", "DRV-03 = 8.0", {"DRV-03": 25}, "127.0.0.12")
_FAN_1 = _Station("Fan 1", "is7", "none", "DRV-03 = 45.0", {"COM-01": 1, "DRV-03": 450})
_FAN_2 = _Station("Fan 2", "is7", "none", "DRV-03 = 45.0", {"COM-01": 2, "DRV-04": 300})
_LINES = {
    "pump1": ("tcp", [_PUMP_1]),
    "pump2": ("tcp", [_PUMP_2]),
    "rs485": ("rtu", [_FAN_1, _FAN_2]),
    "can": ("canopen", [_Station("Conveyor", "is7", "canopen", "COM-07 = 5", {"COM-07": 5})]),
    "profibus": ("profibus", [_Station("Mixer", "is7", "profibus", "COM-07 = 3", {"COM-07": 3})]),
    "memobus": ("rtu", [_Station("Winder", "f7", "unknown", "C1-01 = 6.0", {"C1-01": 60})]),
}


class Simulated(NamedTuple):
    path: Path
    link: str
    drive: SimulatedDrive


@contextmanager
def simulated_plant(folder: Path, port: int = USUAL_PORT) -> Iterator[list[Simulated]]:
    """Serve the drives, and write the projects that are missing. Serial ports go in `ports`.

    Without pseudo-terminals, as on Windows, there are only the Ethernet drives.
    """
    ports = folder.absolute() / "ports"
    try:
        if not ports.is_dir() and any(folder.glob("*.toml")):
            raise BadInput(f"{folder} holds other projects. Name a new folder for simulated ones.")
        ports.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"Cannot make {ports}: {error.strerror}. Name another folder.") from None
    _write_once(folder / "common.toml", _COMMON)
    plant = []
    with ExitStack() as servers:
        for line, (scheme, stations) in _LINES.items():
            kind = SCHEMES[scheme]
            if kind.port is None and sys.platform == "win32":
                continue
            drives = list(map(_drive, stations))
            place = Place(stations[0].host, port, ports / line)
            first = parse_drive(servers.enter_context(serve(scheme, *drives, place=place)).link)
            for station, drive in zip(stations, drives, strict=True):
                own = {"id": drive.answers_as(Port.SERIAL)["id"]} if kind.rs485 else {}
                link = str(first.with_options(own))
                path = folder / f"{station.name.lower().replace(' ', '')}.toml"
                _write_once(path, _project(station, link))
                plant.append(Simulated(path, link, drive))
        yield plant


def _drive(station: _Station) -> SimulatedDrive:
    drive = simulate(station.model, card="" if station.card == UNKNOWN_CARD else station.card)
    drive.preset({**(_SHARED_WORDS if station.model == "is7" else {}), **station.words})
    return drive


def _project(station: _Station, link: str) -> str:
    fields = {"name": station.name, "model": station.model, "card": station.card, "link": link}
    lines = ["format = 1", *(['extends = "common.toml"'] if station.model == "is7" else [])]
    lines += [
        "",
        "[drive]",
        *(f"{key} = {json.dumps(text, ensure_ascii=False)}" for key, text in fields.items()),
    ]
    return "\n".join([*lines, "", "[parameters]", station.settings, ""])


def _write_once(path: Path, text: str) -> None:
    """What the user has edited since the last start is kept."""
    if not path.exists():
        write_atomically(path, text.encode())
