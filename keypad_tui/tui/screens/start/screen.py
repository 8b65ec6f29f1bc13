"""The start screen. It opens nothing until the user chooses."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import OptionList

from keypad_tui.links.ports import SerialPort, serial_ports
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.screens.start.choices import Choice, other_choices, recent_choices
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.keypad import Keypad, message_lcd
from keypad_tui.tui.widgets.text import ACCENT, FAINT, TextBlock, plain_line, tail

_PORT_INTERVAL = 2.0
_SECTION_WIDTH = 10
_LABEL_WIDTH = 14


class StartScreen(Page, inherit_bindings=False):
    DEFAULT_CSS = """
    StartScreen Keypad { display: none; margin-right: 2; }
    StartScreen.-wide Keypad { display: block; }
    StartScreen Horizontal { padding-top: 1; }
    StartScreen OptionList { height: 1fr; background: transparent; text-wrap: nowrap; }
    StartScreen OptionList:focus { background-tint: $foreground 0%; }
    StartScreen #about { height: 3; border-top: solid $border-blurred; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Choose", priority=True),
        Binding("q", "quit", "Quit"),
    ]
    heading = "Configure an LS Electric iS7 or a Yaskawa drive"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._ports: list[SerialPort] = []
        self._recent = recent_choices()
        self._choices: list[Choice] = []
        self._prompts: list[Text] = []
        self._list = OptionList(compact=True)
        self._about = TextBlock(id="about")

    def compose_body(self) -> ComposeResult:
        with Horizontal():
            lcd = message_lcd("keypad-tui", "", "Nothing is written", "before your review")
            yield Keypad("Start", lcd)
            yield Vertical(self._list, self._about)

    def on_mount(self) -> None:
        self.set_interval(_PORT_INTERVAL, self._look_for_ports)
        self._look_for_ports()

    def _look_for_ports(self) -> None:
        def take(ports: list[SerialPort]) -> None:
            self._ports = ports

        if self.host.top is self:
            self.host.run_in_background(serial_ports, take, lambda _: None)

    def update_body(self) -> None:
        choices = [*self._recent, *other_choices(self._ports)]
        sections = ["", *(choice.section for choice in choices)]
        prompts = list(map(self._prompt, choices, sections))
        if prompts != self._prompts:
            # An adapter that is plugged in must not move the cursor to another row.
            label = self._choices[self._list.highlighted or 0].label if self._choices else ""
            labels = [choice.label for choice in choices]
            self._choices, self._prompts = choices, prompts
            self._list.set_options(prompts)
            self._list.highlighted = labels.index(label) if label in labels else 0
        self._about.show(choices[self._list.highlighted or 0].about)

    def _prompt(self, choice: Choice, section_before: str) -> Text:
        section = "" if choice.section == section_before else choice.section
        room = (self._list.size.width or 76) - _SECTION_WIDTH - min(len(choice.detail), 24) - 4
        label = plain_line(f"{tail(choice.label, room):{_LABEL_WIDTH}}  ")
        start = f" {section}".ljust(_SECTION_WIDTH), ACCENT
        return Text.assemble(start, label, plain_line(choice.detail, FAINT))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._choices[event.option_index].choose(self.host)

    def action_choose(self) -> None:
        self._list.action_select()

    def action_quit(self) -> None:
        self.host.ask_to_quit()
