"""What `keypad` alone shows. It opens nothing until the user chooses."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import NamedTuple

from keypad_tui.links.ports import SerialPort, serial_ports
from keypad_tui.panel import memory
from keypad_tui.sim.options import demo_drive
from keypad_tui.tui.opening import open_named
from keypad_tui.tui.page import Hints, ListPage
from keypad_tui.tui.paths import ask_path
from keypad_tui.tui.text import ACCENT, FAINT, PLAIN, SELECTED, Line, Span, fit, tail, wrap

_SECTION_WIDTH = 10
_PORT_INTERVAL = 2.0


class Choice(NamedTuple):
    section: str
    label: str
    detail: str
    about: str
    choose: Callable[[], None]


class StartScreen(ListPage):
    heading = "Configure an LS Electric iS7 or a Yaskawa drive"
    lead = 1

    def __init__(self, *, scan_ports: bool) -> None:
        super().__init__()
        self.ports: list[SerialPort] = []
        self._recent: list[str] = []
        self._with_edits: list[str] = []
        self._scan_at_once = scan_ports

    def on_mount(self) -> None:
        self.set_interval(_PORT_INTERVAL, self._look_for_ports)
        if self._scan_at_once:
            self._look_for_ports()

    def on_screen_resume(self) -> None:
        self._with_edits = memory.targets_with_edits()
        self._recent = list(dict.fromkeys([*self._with_edits, *memory.recent_targets()]))
        self.redraw()

    def _look_for_ports(self) -> None:
        if self.is_active:
            self.shell.aside(serial_ports, self._take_ports, lambda _: None)

    def _take_ports(self, ports: list[SerialPort]) -> None:
        """An adapter that is plugged in must not move the cursor to another row."""
        labels = [choice.label for choice in self.choices()]
        self.ports = ports
        now = [choice.label for choice in self.choices()]
        if self.index < len(labels) and labels[self.index] in now:
            self.index = now.index(labels[self.index])
        self.index = min(self.index, len(now) - 1)

    def _later(self, module: str, function: str, *arguments: str) -> Callable[[], None]:
        """A screen's module is imported when it is chosen, which keeps the first frame quick."""
        return lambda: getattr(import_module(f"keypad_tui.tui.{module}"), function)(
            self.shell, *arguments
        )

    def choices(self) -> list[Choice]:
        shell, later = self.shell, self._later
        recent = [
            Choice(
                "Recent",
                name,
                "staged edits wait" * (name in self._with_edits),
                f"Opens {name}",
                partial(open_named, shell, name),
            )
            for name in self._recent
        ]
        ports = [
            Choice(
                "Ports",
                port.device,
                port.title,
                "Opens the connection form on this port.",
                later("connect_form", "show_form", port.device),
            )
            for port in self.ports
        ]
        ask_name = partial(
            ask_path,
            shell,
            "Open",
            "A project file, a folder of them, or a DRIVE such as rtu://COM3?id=2:",
            partial(open_named, shell),
        )
        return [
            *recent,
            Choice(
                "Try it",
                "Demo",
                "a simulated iS7 with a RAPIEnet+ card",
                "Everything works as on a drive, and no hardware is needed.",
                partial(open_named, shell, demo_drive()),
            ),
            Choice(
                "Drive",
                "Connect…",
                "RS-485, Ethernet, CANopen or PROFIBUS",
                "A form for the link. Connecting only reads; edits wait for your review.",
                later("connect_form", "show_form"),
            ),
            Choice(
                "Drive",
                "Scan…",
                "find the drives on a line or a network",
                "A scan only reads, and lists each drive as it is found.",
                later("tools.scan_form", "show_form"),
            ),
            *ports,
            Choice(
                "Project",
                "New…",
                "set a drive up before you have it",
                "A project is a TOML file that names only what it sets.",
                later("project_form", "show_form"),
            ),
            Choice(
                "Project",
                "Open…",
                "a file, a folder, or a DRIVE by its name",
                "Type a path, or a DRIVE as on the command line.",
                ask_name,
            ),
            Choice(
                "Project",
                "Plant…",
                "a folder of projects, and all their drives",
                "Check, compare, examine, back up or apply them all at once.",
                later("tools.plant_screen", "ask_folder"),
            ),
            Choice(
                "Look up",
                "Journal",
                "what was written to drives",
                "Every apply: when, by whom, old and new. No drive is contacted.",
                later("tools.journal_screen", "show_journal"),
            ),
            Choice(
                "Look up",
                "Profiles",
                "the parameter tables",
                "Browse them, and correct them through a spreadsheet.",
                later("tools.profiles_screen", "show_profiles"),
            ),
        ]

    def count(self) -> int:
        return len(self.choices())

    def content(self, width: int) -> list[Line]:
        choices = self.choices()
        room = width - _SECTION_WIDTH - 2
        label_width = min(max(len(choice.label) for choice in choices) + 2, room - 20)
        lines: list[Line] = [[]]
        for index, choice in enumerate(choices):
            first = index == 0 or choices[index - 1].section != choice.section
            selected = index == self.index
            # A long name takes the room of a detail that it does not have.
            own_width = (
                max(
                    label_width if choice.section == "Recent" else 18,
                    len(choice.label) + 2 if choice.section == "Ports" else 0,
                )
                if choice.detail
                else room
            )
            label = fit(tail(choice.label, own_width - 1), own_width)
            lines.append(
                [
                    Span(fit(choice.section * first, _SECTION_WIDTH), ACCENT),
                    Span(f"{'▶' if selected else ' '} {label}", SELECTED if selected else PLAIN),
                    Span(fit(choice.detail, room - own_width), SELECTED if selected else FAINT),
                ]
            )
        return lines

    def pinned(self, width: int) -> list[Line]:
        choices = self.choices()
        return [*wrap(choices[min(self.index, len(choices) - 1)].about, width), []][:2]

    def hints(self) -> Hints:
        return [("↑↓", "Move"), ("Enter", "Choose"), ("q", "Quit")]

    def chosen(self) -> None:
        self.choices()[self.index].choose()

    def pressed(self, key: str, character: str) -> None:
        if key == "q":
            self.shell.ask_to_quit()
        elif key != "escape":
            super().pressed(key, character)
