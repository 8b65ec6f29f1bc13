"""The rows of the start screen."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from keypad_tui.links.ports import SerialPort
from keypad_tui.panel import memory
from keypad_tui.sim.options import demo_drive
from keypad_tui.tui.session import Host


class Choice(NamedTuple):
    section: str
    label: str
    detail: str
    about: str
    choose: Callable[[Host], None]


# Each screen is imported when it is chosen, which keeps the first frame quick.
def _connect(host: Host, port: str = "") -> None:
    from keypad_tui.tui.screens.connect.screen import ConnectForm

    host.show(ConnectForm(host, port))


def _new_project(host: Host) -> None:
    from keypad_tui.tui.screens.new_project.screen import ProjectForm

    host.show(ProjectForm(host))


def _choose_target(host: Host) -> None:
    from keypad_tui.tui.screens.common.files import choose_target

    choose_target(host, "Open", host.open_target)


def _scan(host: Host) -> None:
    from keypad_tui.tui.screens.scan.form import ScanForm

    host.show(ScanForm(host))


def _choose_plant(host: Host) -> None:
    from keypad_tui.tui.screens.plant.choosing import choose_plant

    choose_plant(host)


def _journal(host: Host) -> None:
    from keypad_tui.tui.screens.journal.screen import JournalScreen

    host.show(JournalScreen(host))


def _profiles(host: Host) -> None:
    from keypad_tui.tui.screens.profiles.screen import ProfilesScreen

    host.show(ProfilesScreen(host))


def _open(host: Host, name: str) -> None:
    host.open_target(name)


_DRIVES = (
    Choice(
        "Try it",
        "Demo",
        "a simulated iS7 with a RAPIEnet+ card",
        "Everything works as on a drive, and no hardware is needed.",
        partial(_open, name=demo_drive()),
    ),
    Choice(
        "Drive",
        "Connect…",
        "RS-485, Ethernet, CANopen or PROFIBUS",
        "A form for the link. Connecting only reads, and edits wait for your review.",
        _connect,
    ),
    Choice(
        "Drive",
        "Scan…",
        "find the drives on a line or a network",
        "A scan only reads, and lists each drive as it is found.",
        _scan,
    ),
)
_FILES = (
    Choice(
        "Project",
        "New…",
        "set a drive up before you have it",
        "A project is a TOML file that names only what it sets.",
        _new_project,
    ),
    Choice(
        "Project",
        "Open…",
        "a file, a folder, or a DRIVE by its name",
        "Choose a file, or type a path or a DRIVE as on the command line.",
        _choose_target,
    ),
    Choice(
        "Project",
        "Plant…",
        "a folder of projects, and all their drives",
        "Check, compare, examine, back up or apply them all at once.",
        _choose_plant,
    ),
    Choice(
        "Look up",
        "Journal",
        "what was written to drives",
        "Every apply: when, by whom, old and new. No drive is contacted.",
        _journal,
    ),
    Choice(
        "Look up",
        "Profiles",
        "the parameter tables",
        "Browse them, and correct them through a spreadsheet.",
        _profiles,
    ),
)


def recent_choices() -> list[Choice]:
    """Targets with staged edits come first."""
    waiting = memory.targets_with_edits()
    return [
        Choice(
            "Recent",
            name,
            "has staged edits" if name in waiting else "",
            f"Opens {name}",
            partial(_open, name=name),
        )
        for name in dict.fromkeys([*waiting, *memory.recent_targets()])
    ]


def other_choices(ports: Sequence[SerialPort]) -> list[Choice]:
    about = "Opens the connection form on this port."
    listed = [
        Choice("Ports", port.device, port.title, about, partial(_connect, port=port.device))
        for port in ports
    ]
    return [*_DRIVES, *listed, *_FILES]
