"""Lists and tables that wrap their text, where a list of single lines would cut it."""

from collections.abc import Sequence
from itertools import accumulate, zip_longest

from rich.cells import cell_len, chop_cells

from keypad_tui.model.safe_text import printable
from keypad_tui.tui.page import ListPage
from keypad_tui.tui.text import HEAD, PLAIN, SELECTED, Line, Span, column_widths, fit, wrap

INDENT = "    "
_NARROWEST = 8


def table_rows(rows: Sequence[Sequence[str]], width: int) -> list[list[str]]:
    """The lines of each row. Where the columns do not fit, the widest wraps."""
    rows = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
    widths = column_widths(rows, width, _NARROWEST)
    return [
        [
            "  ".join(map(fit, cells, widths))
            for cells in zip_longest(*map(_folded, row, widths), fillvalue="")
        ]
        for row in rows
    ]


def _folded(cell: str, width: int) -> list[str]:
    if cell_len(cell) <= width:
        return [cell]
    return [piece for line in wrap(cell, width) for piece in chop_cells(line[0].text, width)]


def table(rows: Sequence[Sequence[str]], width: int, *, headed: bool = True) -> list[Line]:
    return [
        [Span(text, HEAD if headed and not index else PLAIN)]
        for index, texts in enumerate(table_rows(rows, width))
        for text in texts
    ]


class BlockPage(ListPage):
    """Each item takes as many lines as it needs, between an introduction and an ending."""

    def __init__(self) -> None:
        super().__init__()
        self._starts = [0]  # of each block, and of the ending
        self._length = 0
        self._follow = False

    def parts(self, width: int) -> tuple[list[Line], list[list[Line]], list[Line]]:
        """The introduction, a block for each item, and the ending."""
        raise NotImplementedError

    def marked(self, index: int, texts: Sequence[str], width: int, style: str) -> list[Line]:
        """Lines that show the cursor. They are two cells narrower than the page."""
        selected = index == self.index
        return [
            [
                Span(
                    fit(f"{'▶' if selected and not row else ' '} {text}", width),
                    SELECTED if selected else style,
                )
            ]
            for row, text in enumerate(texts)
        ]

    def titled(self, index: int, title: str, width: int, style: str) -> list[Line]:
        texts = [line[0].text for line in wrap(title, width - 2)]
        return self.marked(index, texts, width, style)

    def content(self, width: int) -> list[Line]:
        introduction, blocks, ending = self.parts(width)
        self._starts = list(accumulate(map(len, blocks), initial=len(introduction)))
        lines = [*introduction, *(line for block in blocks for line in block), *ending]
        self._length = len(lines)
        return lines

    def draw(self, width: int, height: int) -> list[Line]:
        lines = super().draw(width, height)
        follow, self._follow = self._follow, False
        if not (follow and self.count()):
            return lines
        start, end = self._span()
        top = min(max(self.top, end - self.room), start)
        if top == self.top:
            return lines
        self.top = top
        return super().draw(width, height)

    def _span(self) -> tuple[int, int]:
        """The lines that go with the selected item."""
        last = self.index >= len(self._starts) - 2
        start = self._starts[min(self.index, len(self._starts) - 1)] if self.index else 0
        return start, self._length if last else self._starts[self.index + 1]

    def select(self, index: int) -> None:
        self.index, self._follow = index, True

    def pressed(self, key: str, character: str) -> None:
        # What does not fit on the page scrolls by, before the cursor moves on.
        start, end = self._span()
        if key == "down" and not self._follow and end > self.top + self.room:
            self.top += 1
        elif key == "up" and not self._follow and start < self.top:
            self.top -= 1
        elif (key, self.index) not in (("up", 0), ("down", max(self.count() - 1, 0))):
            super().pressed(key, character)

    def item_at(self, line: int) -> int:
        return sum(start <= line for start in self._starts) - 1
