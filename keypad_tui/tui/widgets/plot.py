"""Lines over a time axis. Each has a strip and a scale of its own, so colour is not needed."""

import math
import os
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.message import Message

from keypad_tui.tui.widgets.text import BAD, FAINT, STRONG, TextBlock, plain_line

_COLOURS = ("green", "yellow", "cyan", "magenta", "blue")
_SCALE_WIDTH = 7  # the numbers, and the axis beside them
_ROUND_NUMBERS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)
# A Braille character has two dots across and four down, each with its own bit.
_BRAILLE = 0x2800
_DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_PLAIN_ROWS = "'--_"  # in place of each row of dots


class Series(NamedTuple):
    title: str
    reading: str
    points: Sequence[tuple[float, float | None]]  # seconds and value; None is a gap


class Chart(NamedTuple):
    series: Sequence[Series]
    end: float
    span: float
    ticks: Sequence[str]  # spread evenly from the start to the end
    marks: Sequence[tuple[float, str]] = ()
    cursor: float | None = None


class Plot(TextBlock):
    DEFAULT_CSS = "Plot { height: 1fr; text-wrap: nowrap; text-overflow: clip; }"

    class Pointed(Message):
        """A click or a drag, at this time."""

        def __init__(self, seconds: float) -> None:
            super().__init__()
            self.seconds = seconds

    class Zoomed(Message):
        def __init__(self, steps: int) -> None:
            super().__init__()
            self.steps = steps

    def __init__(self, *, ascii_only: bool, id: str) -> None:
        super().__init__(id=id)
        self._ascii_only = ascii_only or not _has_braille()
        self._chart = Chart((), 0, 1, ())
        self._heading = ""

    @property
    def columns(self) -> int:
        return max(self.size.width - _SCALE_WIDTH, 2)

    def draw(self, chart: Chart, heading: str = "") -> None:
        self._chart, self._heading = chart, heading
        rows = _Drawing(chart, self.columns, ascii_only=self._ascii_only).rows(self.size.height)
        self.show(Text("\n").join(rows), heading)

    def on_resize(self) -> None:
        self.draw(self._chart, self._heading)

    def on_mouse_down(self, event: events.MouseEvent) -> None:
        if offset := event.get_content_offset(self):
            share = min(max((offset.x - _SCALE_WIDTH + 0.5) / self.columns, 0), 1)
            self.post_message(self.Pointed(self._chart.end - (1 - share) * self._chart.span))

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self.on_mouse_down(event)

    def on_mouse_scroll_up(self) -> None:
        self.post_message(self.Zoomed(-1))

    def on_mouse_scroll_down(self) -> None:
        self.post_message(self.Zoomed(1))


def _has_braille() -> bool:
    """The usual fonts of the old Windows console lack it. Windows Terminal has it."""
    return sys.platform != "win32" or "WT_SESSION" in os.environ


def _round_up(number: float) -> float:
    if number <= 0:
        return 0
    power = 10.0 ** math.floor(math.log10(number))
    return next(each * power for each in _ROUND_NUMBERS if each * power >= number * 0.9999)


def _scale(numbers: Sequence[float]) -> tuple[float, float]:
    """From zero, unless that would hide the changes, as it would those of the DC link."""
    low, high = min(numbers, default=0), max(numbers, default=0)
    if 0.7 * high < low < high:
        step = 10.0 ** math.floor(math.log10(high / 2))
        return math.floor(low / step) * step, math.ceil(high / step) * step
    bottom, top = 0 - _round_up(-low), _round_up(high)
    return (bottom, top) if bottom < top else (0, 1)


class _Drawing:
    def __init__(self, chart: Chart, columns: int, *, ascii_only: bool) -> None:
        self._chart = chart
        self._columns = columns
        self._ascii_only = ascii_only
        self._marks = {
            self._column(seconds): name
            for seconds, name in chart.marks
            if chart.end - chart.span <= seconds <= chart.end
        }
        self._cursor = None if chart.cursor is None else self._column(chart.cursor)

    def _dot(self, seconds: float) -> int:
        """On a fixed grid of time, so that a line keeps its shape as it moves."""
        last = 2 * self._columns - 1
        step = self._chart.span / last
        return last + math.floor(seconds / step) - math.floor(self._chart.end / step)

    def _column(self, seconds: float) -> int:
        return max(self._dot(seconds) // 2, 0)

    def rows(self, height: int) -> Iterator[Text]:
        series = self._chart.series
        if not series:
            return
        each, spare = divmod(height - 2, len(series))
        for index, one in enumerate(series):
            colour = _COLOURS[index % len(_COLOURS)]
            title = Text(" " * _SCALE_WIDTH) + plain_line(one.title, colour)
            yield title + plain_line(f"  {one.reading}", STRONG)
            yield from self._strip(one, max(each - 1 + (index < spare), 1), colour)
        yield from self._time_axis()

    def _strip(self, series: Series, height: int, colour: str) -> Iterator[Text]:
        low, high = _scale([value for _, value in series.points if value is not None])
        cells = [[0] * self._columns for _ in range(height)]
        for x, y in self._line(series, low, high, 4 * height):
            if 0 <= x < 2 * self._columns:
                cells[y // 4][x // 2] |= _DOTS[x % 2][y % 4]
        labels = {height - 1: low, 0: high}
        for index, row in enumerate(cells):
            scale = f"{labels[index]:.5g}┤" if index in labels else "│"
            text = Text.assemble((scale[-_SCALE_WIDTH:].rjust(_SCALE_WIDTH), FAINT))
            yield text + self._row(row, colour)

    def _line(self, series: Series, low: float, high: float, dots: int) -> set[tuple[int, int]]:
        line: set[tuple[int, int]] = set()
        last: tuple[int, int] | None = None
        for seconds, value in series.points:
            if value is None:
                last = None
                continue
            x = self._dot(seconds)
            y = min(max(round((high - value) / (high - low) * (dots - 1)), 0), dots - 1)
            if (x, y) != last:
                from_x, from_y = last or (x, y)
                across, down = x - from_x, y - from_y
                steps = max(abs(across), abs(down), 1)
                line.update(
                    (from_x + round(across * step / steps), from_y + round(down * step / steps))
                    for step in range(steps + 1)
                )
                last = x, y
        return line

    def _row(self, cells: list[int], colour: str) -> Text:
        characters = list(map(self._character, cells))
        uprights = dict.fromkeys(self._marks, ("!" if self._ascii_only else "╎", BAD))
        if self._cursor is not None:
            uprights[self._cursor] = ("│", "bold default")
        for column, (character, _) in uprights.items():
            if not cells[column]:
                characters[column] = character
        row = Text.assemble(("".join(characters), colour))
        for column, (_, style) in uprights.items():
            row.stylize(style, column, column + 1)
        return row

    def _character(self, dots: int) -> str:
        if not dots:
            return " "
        if not self._ascii_only:
            return chr(_BRAILLE + dots)
        rows = [row for row in range(4) if dots & (_DOTS[0][row] | _DOTS[1][row])]
        return _PLAIN_ROWS[rows[0]] if len(rows) < 3 else "*"

    def _time_axis(self) -> Iterator[Text]:
        ticks, columns = self._chart.ticks, self._columns
        axis, labels = ["─"] * columns, [" "] * columns
        for index, tick in enumerate(ticks):
            column = round(index * (columns - 1) / (len(ticks) - 1))
            axis[column] = "┬"
            start = max(min(column - len(tick) // 2, columns - len(tick)), 0)
            labels[start : start + len(tick)] = tick
        named = []
        for column, name in self._marks.items():
            # The name stands on the side that has room for it.
            label = f"▲ {name}" if column + len(name) + 2 <= columns else f"{name} ▲"[-column - 1 :]
            start = column if label.startswith("▲") else column + 1 - len(label)
            axis[start : start + len(label)] = label
            named.append((start, start + len(label)))
        line = Text.assemble(("".join(axis), FAINT))
        for start, end in named:
            line.stylize(f"not dim {BAD}", start, end)
        yield Text.assemble(("└".rjust(_SCALE_WIDTH), FAINT), line)
        yield Text.assemble((" " * _SCALE_WIDTH + "".join(labels), FAINT))
