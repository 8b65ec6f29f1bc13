"""A folder of projects as a plant."""

from keypad_tui.jobs.plant.members import Member, Plant, load_plant
from keypad_tui.jobs.plant.running import (
    DriveResult,
    Stopped,
    ask_consent,
    combined_exit,
    connection_warnings,
    each_drive,
)

__all__ = [
    "DriveResult",
    "Member",
    "Plant",
    "Stopped",
    "ask_consent",
    "combined_exit",
    "connection_warnings",
    "each_drive",
    "load_plant",
]
