"""What `keypad` alone shows. It opens nothing until the user chooses."""

from itertools import zip_longest

from rich.cells import cell_len

from keypad_tui.links.ports import SerialPort, serial_ports
from keypad_tui.panel.display import WIDTH, LcdLine
from keypad_tui.tui.keypad_view import ROOMY, draw_keypad
from keypad_tui.tui.page import Hints, ListPage
from keypad_tui.tui.start_choices import Choice, other_choices, recent_choices
from keypad_tui.tui.text import (
    ACCENT,
    FAINT,
    PLAIN,
    SELECTED,
    Line,
    Span,
    fit,
    tail,
    width_of,
    wrap,
)

_SECTION_WIDTH = 10
_LABEL_WIDTH = 16
_PORT_INTERVAL = 2.0
_PICTURE_FROM = (112, 24)
_PICTURE_WIDTH = 38
_GREETING = ("", "keypad-tui", "", "Nothing is written", "before your review", "", "")


class StartScreen(ListPage):
    heading = "Configure an LS Electric iS7 or a Yaskawa drive"
    lead = 1

    def __init__(self, *, scan_ports: bool) -> None:
        super().__init__()
        self.ports: list[SerialPort] = []
        self._recent: list[Choice] = []
        self._scan_at_once = scan_ports
        self._list_starts_at = 0

    def on_mount(self) -> None:
        self.set_interval(_PORT_INTERVAL, self._look_for_ports)
        if self._scan_at_once:
            self._look_for_ports()

    def on_screen_resume(self) -> None:
        self._relist(recent_choices(), self.ports, keep_cursor=bool(self.index))
        self.redraw()

    def _look_for_ports(self) -> None:
        def take(ports: list[SerialPort]) -> None:
            self._relist(self._recent, ports, keep_cursor=True)

        if self.is_active:
            self.shell.aside(serial_ports, take, lambda _: None)

    def _relist(self, recent: list[Choice], ports: list[SerialPort], *, keep_cursor: bool) -> None:
        """An adapter that is plugged in must not move the cursor to another row."""
        label = self.choices[self.index].label
        self._recent, self.ports = recent, ports
        labels = [choice.label for choice in self.choices]
        self.select(labels.index(label) if keep_cursor and label in labels else 0)

    @property
    def choices(self) -> list[Choice]:
        return [*self._recent, *other_choices(self.ports)]

    def count(self) -> int:
        return len(self.choices)

    def draw(self, width: int, height: int) -> list[Line]:
        self._list_starts_at = _PICTURE_WIDTH * (
            width >= _PICTURE_FROM[0] and height >= _PICTURE_FROM[1]
        )
        lines = super().draw(width - self._list_starts_at, height)
        if not self._list_starts_at:
            return lines
        return [
            [*left, Span(" " * (_PICTURE_WIDTH - width_of(left))), *right]
            for left, right in zip_longest(_picture(), lines, fillvalue=Line())
        ]

    def content(self, width: int) -> list[Line]:
        choices, room = self.choices, width - _SECTION_WIDTH - 2
        lines: list[Line] = [[]]
        for index, choice in enumerate(choices):
            first = index == 0 or choices[index - 1].section != choice.section
            selected = index == self.index
            label = tail(choice.label, room - min(cell_len(choice.detail), room // 2) - 2)
            label = fit(label, max(cell_len(label) + 2, _LABEL_WIDTH))
            lines.append(
                [
                    Span(fit(choice.section * first, _SECTION_WIDTH), ACCENT),
                    Span(f"{'▶' if selected else ' '} {label}", SELECTED if selected else PLAIN),
                    Span(
                        fit(choice.detail, room - cell_len(label)), SELECTED if selected else FAINT
                    ),
                ]
            )
        return lines

    def pinned(self, width: int) -> list[Line]:
        return [*wrap(self.choices[self.index].about, width), []][:2]

    def hints(self) -> Hints:
        return [("↑↓", "Move"), ("Enter", "Choose"), ("q", "Quit")]

    def chosen(self) -> None:
        self.choices[self.index].choose(self.shell)

    def clicked(self, x: int, y: int) -> None:
        if x >= self._list_starts_at:
            super().clicked(x, y)

    def pressed(self, key: str, character: str) -> None:
        if key == "q":
            self.shell.ask_to_quit()
        elif key != "escape":
            super().pressed(key, character)


def _picture() -> list[Line]:
    lcd = [LcdLine(text.center(WIDTH)) for text in _GREETING]
    return draw_keypad(ROOMY, "Start", lcd, None, armed=False)
