"""Opens a file as a project, whether it is TOML or a parameter list."""

import os
import re
from contextlib import suppress
from pathlib import Path

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.project.files import WORKBOOK_SUFFIXES, decode, is_workbook, read_stored
from keypad_tui.project.project import Project

LIST_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
# Every project has this line, whatever its file is called.
_FORMAT_LINE = re.compile(rb"(?:^|[\r\n])[ \t\"'\x80-\xff]{0,80}format[ \t\"']*=")


def open_project(path: Path) -> Project:
    # A command that opens only a drive starts sooner without the readers.
    from keypad_tui.project.reading import load_project, parse_project

    if path.suffix.lower() not in LIST_SUFFIXES or os.path.isdir(path):  # noqa: PTH112  # Path would raise on a very long name
        return load_project(path)
    stored = read_stored(path)
    if not _holds_a_list(path, stored):
        return parse_project(decode(path, stored))
    from keypad_tui.project.parameter_list import parse_list

    return parse_list(path, stored)


def is_list(project: Project) -> bool:
    return _holds_a_list(project.path, project.source.stored)


def fitted_to(project: Project, profile: Profile) -> Project:
    """A list names no model and no card, so it takes those of the drive that it is used with."""
    if not is_list(project) or project.profile.family != profile.family:
        return project
    from keypad_tui.project.parameter_list import parse_list

    # Where the card is unknown, the list's rows still say which one it is for.
    card = "" if profile.card == UNKNOWN_CARD else profile.card
    return parse_list(project.path, project.source.stored, profile.model, card)


def refuse_replacing_a_list(path: Path) -> None:
    stored = b""
    with suppress(BadInput):
        stored = read_stored(path) if path.suffix.lower() in LIST_SUFFIXES else b""
    if stored and _holds_a_list(path, stored):
        raise BadInput(
            f"{path} is not a project, so it is not replaced by one. "
            "Choose a name that ends in .toml."
        )


def _holds_a_list(path: Path, stored: bytes) -> bool:
    if path.suffix.lower() not in LIST_SUFFIXES:
        return False
    return is_workbook(stored) or not _FORMAT_LINE.search(stored.replace(b"\0", b""))
