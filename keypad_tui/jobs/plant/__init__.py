"""A folder of projects as a plant."""

from keypad_tui.jobs.plant.folder import Plant, PlantDrive, load_plant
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
    "Plant",
    "PlantDrive",
    "Stopped",
    "ask_consent",
    "combined_exit",
    "connection_warnings",
    "each_drive",
    "load_plant",
]
