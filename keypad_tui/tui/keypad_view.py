"""The drawn keypad: a backlit display, and keys that light when pressed."""

from collections.abc import Sequence
from typing import NamedTuple

from keypad_tui.panel.display import HEIGHT, WIDTH, LcdLine
from keypad_tui.panel.keys import Key
from keypad_tui.tui.text import FAINT, STRONG, Line, Span, width_of

BACKLIGHT = "black on color(151)"
_CURSOR = "bold reverse color(22) on color(151)"
_LIT = "bold underline black on bright_yellow"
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


class Cap(NamedTuple):
    key: Key
    x: int
    y: int
    width: int


class Shape(NamedTuple):
    """Places are inside the frame, and for keys they count from below the display."""

    inner_width: int
    key_height: int
    caps: Sequence[Cap]

    @property
    def height(self) -> int:
        return HEIGHT + 3 + max(cap.y for cap in self.caps) + self.key_height

    def key_at(self, x: int, y: int) -> Key | None:
        x, y = x - 1, y - HEIGHT - 2
        for cap in self.caps:
            if 0 <= x - cap.x < cap.width and 0 <= y - cap.y < self.key_height:
                return cap.key
        return None


def _caps(*rows: tuple[int, Sequence[tuple[Key, int, int]]]) -> list[Cap]:
    return [Cap(key, x, y, width) for y, row in rows for key, x, width in row]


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


def draw_keypad(
    shape: Shape, title: str, lcd: Sequence[LcdLine], lit: Key | None, *, armed: bool
) -> list[Line]:
    inner, edge = shape.inner_width, "bold red" if armed else FAINT
    title = " ARMED " if armed else f" {title} "
    left = (inner - len(title)) // 2
    top = [Span("╭" + "─" * left, edge), Span(title, edge if armed else STRONG)]
    top.append(Span("─" * (inner - left - len(title)) + "╮", edge))
    rows = shape.height - HEIGHT - 3

    def framed(line: Line) -> Line:
        return [Span("│", edge), *line, Span(" " * (inner - width_of(line))), Span("│", edge)]

    return [
        top,
        *(framed(_lcd_line(line, inner)) for line in lcd),
        [Span("├" + "─" * inner + "┤", edge)],
        *(framed(_key_row(shape, y, lit, armed=armed)) for y in range(rows)),
        [Span("╰" + "─" * inner + "╯", edge)],
    ]


def _lcd_line(line: LcdLine, inner: int) -> Line:
    spare = (inner - WIDTH) // 2
    margin, glass = " " * max(spare - 1, 0), " " * min(spare, 1)
    text, start, stop = line.text, line.inverted.start, line.inverted.stop
    return [
        Span(margin),
        Span(glass + text[:start], BACKLIGHT),
        Span(text[start:stop], _CURSOR),
        Span(text[stop:] + glass, BACKLIGHT),
    ]


def _key_row(shape: Shape, y: int, lit: Key | None, *, armed: bool) -> Line:
    line: Line = []
    for cap in shape.caps:
        if not 0 <= y - cap.y < shape.key_height:
            continue
        # FWD and REV look dead until they are armed.
        dead = cap.key in (Key.FWD, Key.REV) and not armed
        colour = FAINT if dead else _RUN_COLOURS.get(cap.key, "")
        line.append(Span(" " * (cap.x - width_of(line))))
        if shape.key_height == 1:
            line.append(
                Span(
                    _LABELS[cap.key].center(cap.width),
                    _LIT if cap.key is lit else f"reverse {colour}",
                )
            )
            continue
        bar = "─" * (cap.width - 2)
        if y == cap.y + 1:
            label = Span(
                _LABELS[cap.key].center(len(bar)), _LIT if cap.key is lit else f"bold {colour}"
            )
            line += [Span("│", colour), label, Span("│", colour)]
        else:
            line.append(Span(f"╭{bar}╮" if y == cap.y else f"╰{bar}╯", colour))
    return line
