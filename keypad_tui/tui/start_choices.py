"""The rows of the start screen."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from keypad_tui.links.ports import SerialPort
from keypad_tui.panel import memory
from keypad_tui.sim.options import demo_drive
from keypad_tui.tui.opening import open_named
from keypad_tui.tui.paths import ask_path

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp


class Choice(NamedTuple):
    section: str
    label: str
    detail: str
    about: str
    choose: Callable[["KeypadApp"], None]


def _later(module: str, function: str, *arguments: str) -> Callable[["KeypadApp"], None]:
    """A screen's module is imported when it is chosen, which keeps the first frame quick."""
    name = f"keypad_tui.tui.{module}"
    return lambda shell: getattr(import_module(name), function)(shell, *arguments)


def _ask_name(shell: "KeypadApp") -> None:
    text = "A project file, a folder of them, or a DRIVE such as rtu://COM3?id=2:"
    ask_path(shell, "Open", text, partial(open_named, shell))


_DRIVES = (
    Choice(
        "Try it",
        "Demo",
        "a simulated iS7 with a RAPIEnet+ card",
        "Everything works as on a drive, and no hardware is needed.",
        partial(open_named, name=demo_drive()),
    ),
    Choice(
        "Drive",
        "Connect…",
        "RS-485, Ethernet, CANopen or PROFIBUS",
        "A form for the link. Connecting only reads; edits wait for your review.",
        _later("connect_form", "show_form"),
    ),
    Choice(
        "Drive",
        "Scan…",
        "find the drives on a line or a network",
        "A scan only reads, and lists each drive as it is found.",
        _later("tools.scan_form", "show_form"),
    ),
)
_FILES = (
    Choice(
        "Project",
        "New…",
        "set a drive up before you have it",
        "A project is a TOML file that names only what it sets.",
        _later("project_form", "show_form"),
    ),
    Choice(
        "Project",
        "Open…",
        "a file, a folder, or a DRIVE by its name",
        "Type a path, or a DRIVE as on the command line.",
        _ask_name,
    ),
    Choice(
        "Project",
        "Plant…",
        "a folder of projects, and all their drives",
        "Check, compare, examine, back up or apply them all at once.",
        _later("tools.plant_screen", "ask_folder"),
    ),
    Choice(
        "Look up",
        "Journal",
        "what was written to drives",
        "Every apply: when, by whom, old and new. No drive is contacted.",
        _later("tools.journal_screen", "show_journal"),
    ),
    Choice(
        "Look up",
        "Profiles",
        "the parameter tables",
        "Browse them, and correct them through a spreadsheet.",
        _later("tools.profiles_screen", "show_profiles"),
    ),
)


def recent_choices() -> list[Choice]:
    """Targets with edits that wait come first."""
    waiting = memory.targets_with_edits()
    return [
        Choice(
            "Recent",
            name,
            "staged edits wait" * (name in waiting),
            f"Opens {name}",
            partial(open_named, name=name),
        )
        for name in dict.fromkeys([*waiting, *memory.recent_targets()])
    ]


def other_choices(ports: Sequence[SerialPort]) -> list[Choice]:
    about = "Opens the connection form on this port."
    listed = [
        Choice(
            "Ports",
            port.device,
            port.title,
            about,
            _later("connect_form", "show_form", port.device),
        )
        for port in ports
    ]
    return [*_DRIVES, *listed, *_FILES]
