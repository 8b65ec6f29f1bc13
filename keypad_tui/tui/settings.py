"""What the command line tells the screen."""

from typing import NamedTuple


class Settings(NamedTuple):
    card: str | None = None
    read_only: bool = False
    yes: bool = False
    ascii_only: bool = False
