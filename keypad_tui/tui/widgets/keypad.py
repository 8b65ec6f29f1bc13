"""The drawn keypad: a backlit display, and keys that light when pressed."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.message import Message
from textual.widget import Widget

from keypad_tui.panel.display import HEIGHT, WIDTH, LcdLine
from keypad_tui.panel.keys import Key
from keypad_tui.tui.widgets.text import FAINT, plain_line

_BACKLIGHT = "color(16) on color(151)"
_TRIP_BACKLIGHT = "bold color(231) on color(160)"
_LIT = "bold underline black on yellow"
_LIT_SECONDS = 0.15
_LABELS = {
    Key.MODE: "MODE",
    Key.UP: "▲",
    Key.ENTER: "PROG/ENT",
    Key.LEFT: "◀",
    Key.RIGHT: "▶",
    Key.ESC: "ESC",
    Key.DOWN: "▼",
    Key.MULTI: "MULTI",
    Key.FWD: "FWD",
    Key.STOP: "STOP/RESET",
    Key.REV: "REV",
}
_RUN_COLOURS = {Key.FWD: "green", Key.REV: "green", Key.STOP: "red"}


class KeyCap(NamedTuple):
    key: Key
    x: int
    y: int
    width: int


class Shape(NamedTuple):
    """Places are inside the frame, and for keys they count from below the display."""

    inner_width: int
    key_height: int
    caps: Sequence[KeyCap]

    @property
    def key_rows(self) -> int:
        return max(cap.y for cap in self.caps) + self.key_height

    def key_at(self, x: int, y: int) -> Key | None:
        y -= HEIGHT + 1
        for cap in self.caps:
            if 0 <= x - cap.x < cap.width and 0 <= y - cap.y < self.key_height:
                return cap.key
        return None


def _caps(*rows: tuple[int, Sequence[tuple[Key, int, int]]]) -> list[KeyCap]:
    return [KeyCap(key, x, y, width) for y, row in rows for key, x, width in row]


COMPACT = Shape(
    WIDTH,
    1,
    _caps(
        (0, [(Key.MODE, 1, 7), (Key.UP, 12, 3), (Key.ENTER, 19, 8)]),
        (1, [(Key.LEFT, 9, 3), (Key.RIGHT, 15, 3)]),
        (2, [(Key.ESC, 1, 7), (Key.DOWN, 12, 3), (Key.MULTI, 19, 8)]),
        (4, [(Key.FWD, 1, 5), (Key.STOP, 8, 12), (Key.REV, 22, 5)]),
    ),
)
ROOMY = Shape(
    WIDTH + 6,
    3,
    _caps(
        (0, [(Key.MODE, 1, 10), (Key.UP, 14, 6), (Key.ENTER, 23, 10)]),
        (3, [(Key.LEFT, 8, 6), (Key.RIGHT, 20, 6)]),
        (6, [(Key.ESC, 1, 10), (Key.DOWN, 14, 6), (Key.MULTI, 23, 10)]),
        (9, [(Key.FWD, 1, 8), (Key.STOP, 10, 14), (Key.REV, 25, 8)]),
    ),
)


class Keypad(Widget):
    DEFAULT_CSS = """
    Keypad {
        width: 30; height: 15; text-wrap: nowrap; text-overflow: clip;
        border: round $border-blurred;
        border-title-align: center; border-title-color: $foreground; border-title-style: bold;
    }
    Keypad.-armed { border: round $error; border-title-color: $error; }
    """

    class Pressed(Message):
        def __init__(self, key: Key) -> None:
            super().__init__()
            self.key = key

    def __init__(self, title: str, lcd: Sequence[LcdLine]) -> None:
        super().__init__(id="keypad")
        self._title, self._lcd = title, lcd
        self._armed = self._tripped = False
        self._lit: Key | None = None
        self.border_title = plain_line(title)

    def show(self, lcd: Sequence[LcdLine], *, armed: bool, tripped: bool) -> None:
        if armed != self._armed:
            self.set_class(armed, "-armed")
            self.border_title = plain_line("ARMED" if armed else self._title)
        if (lcd, armed, tripped) != (self._lcd, self._armed, self._tripped):
            self._lcd, self._armed, self._tripped = lcd, armed, tripped
            self.refresh()

    def light(self, key: Key) -> None:
        def unlight() -> None:
            if self._lit is key:
                self._lit = None
                self.refresh()

        self._lit = key
        self.refresh()
        self.set_timer(_LIT_SECONDS, unlight)

    @property
    def _shape(self) -> Shape:
        return ROOMY if self.size.width >= ROOMY.inner_width else COMPACT

    def on_click(self, event: events.Click) -> None:
        if (place := event.get_content_offset(self)) and (key := self._shape.key_at(*place)):
            self.post_message(self.Pressed(key))

    def render(self) -> Text:
        shape = self._shape
        rule = Text.assemble(("─" * shape.inner_width, FAINT))
        keys = map(self._key_row, range(shape.key_rows))
        return Text("\n").join([*map(self._lcd_line, self._lcd), rule, *keys])

    def _lcd_line(self, line: LcdLine) -> Text:
        spare = (self._shape.inner_width - WIDTH) // 2
        margin, glass = " " * max(spare - 1, 0), min(spare, 1)
        text = plain_line(line.text)
        text.truncate(WIDTH, overflow="crop", pad=True)
        text.pad(glass)
        text.stylize(_TRIP_BACKLIGHT if self._tripped else _BACKLIGHT)
        if line.inverted:
            text.stylize("reverse", line.inverted.start + glass, line.inverted.stop + glass)
        return Text.assemble(margin, text)

    def _key_row(self, y: int) -> Text:
        shape, row = self._shape, Text()
        for cap in shape.caps:
            if 0 <= y - cap.y < shape.key_height:
                row.append(" " * (cap.x - len(row)))
                row.append(self._cap(cap, y - cap.y))
        return row

    def _cap(self, cap: KeyCap, y: int) -> Text:
        label, lit = _LABELS[cap.key], cap.key is self._lit
        disarmed = cap.key in (Key.FWD, Key.REV) and not self._armed
        colour = FAINT if disarmed else _RUN_COLOURS.get(cap.key, "")
        if self._shape.key_height == 1:
            return Text.assemble((label.center(cap.width), _LIT if lit else f"reverse {colour}"))
        bar, edge = "─" * (cap.width - 2), colour or FAINT
        if y == 1:
            face = label.center(len(bar)), _LIT if lit else f"bold {colour}"
            return Text.assemble(("│", edge), face, ("│", edge))
        return Text.assemble((f"╭{bar}╮" if y == 0 else f"╰{bar}╯", edge))


def message_lcd(*texts: str) -> list[LcdLine]:
    """A display with a few centred lines, for when there is no drive to show."""
    top = (HEIGHT - len(texts)) // 2
    rows = [*[""] * top, *texts, *[""] * (HEIGHT - top - len(texts))]
    return [LcdLine(row.center(WIDTH)) for row in rows]
