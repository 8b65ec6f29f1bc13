"""The drives of a plant, as the files of its folder name them."""

import contextlib
from dataclasses import dataclass, replace
from os.path import realpath
from pathlib import Path
from typing import NamedTuple

from keypad_tui.jobs.opening import noting_moves
from keypad_tui.jobs.target.connection import Connection, OpenOptions
from keypad_tui.links.address import DriveAddress, parse_drive
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput, KeypadError
from keypad_tui.model.limits import parse_toml
from keypad_tui.model.spelling import match_key
from keypad_tui.project.files import read_text
from keypad_tui.project.project import Project
from keypad_tui.project.reading import load_project


@dataclass(frozen=True, eq=False)
class PlantDrive:
    """One drive of a plant. Without a `project` or an `address`, `error` says why."""

    path: Path
    project: Project | None = None
    address: DriveAddress | None = None
    error: KeypadError | None = None

    @property
    def name(self) -> str:
        return (self.project and self.project.name) or self.path.stem

    @property
    def link(self) -> str:
        return str(self.address or "")

    def need_project(self) -> Project:
        if not self.project:
            raise self.error or AssertionError
        return self.project

    def connect(self, options: OpenOptions) -> Connection:
        profile = self.need_project().profile
        if not self.address:
            raise self.error or AssertionError
        # A plant mixes cards, so a named card applies only to the drives that should have it.
        if match_key(options.card or "") not in map(match_key, (profile.card, profile.card_title)):
            options = replace(options, card=None)
        if trace := options.trace:
            options = replace(options, trace=lambda frame: trace(f"{self.path.name} {frame}"))
        with noting_moves(self.link):
            return Connection(self.address, options)


class Plant(NamedTuple):
    folder: Path
    drives: list[PlantDrive]
    bases: list[Path]  # files that only hold settings for others to extend


def load_plant(folder: Path) -> Plant:
    """The .toml files of the folder itself. A bad file is a drive with an error."""
    try:
        paths = sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() == ".toml" and not path.name.startswith(".")
        )
    except OSError as error:
        raise BadInput(f"Cannot read {folder}: {error.strerror}. Check its name.") from None
    drives = [_drive(path) for path in paths]
    extended = set(map(realpath, {base for drive in drives for base in _bases_of(drive)}))
    bases = [
        drive.path
        for drive in drives
        if realpath(drive.path) in extended and not _names_a_link(drive)
    ]
    # Files that only extend each other are no bases, and their errors must be seen.
    if len(bases) == len(drives):
        bases = []
    drives = [drive for drive in drives if drive.path not in bases]
    if not drives:
        raise BadInput(
            Message(
                f"{folder} holds no project of a drive. Make one with ", Advice.NEW_OR_BACKUP, "."
            )
        )
    return Plant(folder, drives, bases)


def _drive(path: Path) -> PlantDrive:
    try:
        project = load_project(path)
    except KeypadError as error:
        return PlantDrive(path, error=error)
    try:
        if not project.link:
            raise BadInput(f"{path} has no link. Add link = to its [drive] table.")
        return PlantDrive(path, project, parse_drive(project.link))
    except KeypadError as error:
        return PlantDrive(path, project, error=error)


def _own_text(drive: PlantDrive, key: str) -> str:
    """What a file that is no valid project says under a key, at its top or in [drive]."""
    with contextlib.suppress(KeypadError, ValueError):
        top = parse_toml(read_text(drive.path).text)
        for table in (top, top.get("drive")):
            value = table.get(key) if isinstance(table, dict) else None
            if isinstance(value, str) and value.isprintable():
                return value
    return ""


def _bases_of(drive: PlantDrive) -> list[Path]:
    if drive.project:
        return drive.project.bases
    name = _own_text(drive, "extends").replace("\\", "/")
    return [drive.path.parent / name] if name else []


def _names_a_link(drive: PlantDrive) -> bool:
    return bool(drive.project.link if drive.project else _own_text(drive, "link"))
