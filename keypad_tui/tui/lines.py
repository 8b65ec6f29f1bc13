"""The one widget that draws. It repaints only the cells that changed, which keeps SSH quick."""

from collections.abc import Callable
from functools import cache

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from keypad_tui.model.safe_text import printable
from keypad_tui.tui.text import Line

Draw = Callable[[int, int], list[Line]]


@cache
def _style(text: str) -> Style:
    return Style.parse(text)


class Lines(Widget):
    """`draw` gets the width and height, and returns the lines."""

    def __init__(
        self,
        draw: Draw,
        *,
        id: str | None = None,
        on_click: Callable[[int, int], None] | None = None,
    ) -> None:
        super().__init__(id=id)
        self._draw = draw
        self._clicked = on_click
        self._strips: list[Strip] = []

    def on_resize(self) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        if self._clicked and (place := event.get_content_offset(self)):
            self._clicked(place.x, place.y)

    def redraw(self) -> None:
        width, height = self.size
        if not (width and height):
            return
        lines = self._draw(width, height)[:height]
        old, self._strips = self._strips, [self._strip(line, width) for line in lines]
        self._strips += [self._strip([], width)] * (height - len(lines))
        if len(old) != height or old[0].cell_length != width:
            self.refresh()
            return
        for y, (before, after) in enumerate(zip(old, self._strips, strict=True)):
            if before != after:
                start, end = _changed_cells(before, after)
                self.refresh(Region(start, y, end - start, 1))

    def _strip(self, line: Line, width: int) -> Strip:
        segments = [
            Segment(printable(text).replace("\n", " "), _style(style))
            for text, style in line
            if text  # an empty span would still send its colours
        ]
        return Strip(segments).adjust_cell_length(width, _style("")).simplify()

    def render_line(self, y: int) -> Strip:
        return (
            self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width, _style(""))
        )

    @property
    def text(self) -> str:
        return "\n".join(strip.text.rstrip() for strip in self._strips)


def _changed_cells(before: Strip, after: Strip) -> tuple[int, int]:
    old, new = ([(c, s.style) for s in strip for c in s.text] for strip in (before, after))
    # With wide characters, a character's index is not its cell.
    if not len(old) == len(new) == after.cell_length:
        return 0, after.cell_length
    changed = [x for x, (a, b) in enumerate(zip(old, new, strict=True)) if a != b] or [0]
    return changed[0], changed[-1] + 1
