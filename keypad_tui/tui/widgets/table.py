"""A DataTable that is told all its rows at each update, and changes only what differs."""

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.coordinate import Coordinate
from textual.geometry import Offset, Region
from textual.message import Message
from textual.widgets import DataTable

from keypad_tui.tui.widgets.text import plain_line

Cells = Sequence[str | Text]
_NARROWEST = 6


class Column(NamedTuple):
    title: str
    width: int = 0  # 0 fits it to its cells
    right: bool = False
    grows: bool = False  # takes the room that is left


class Table(DataTable[Text]):
    """Columns always fit the width: the widest gives way, and its cells end in an ellipsis."""

    DEFAULT_CSS = """
    Table { height: 1fr; overflow-x: hidden; scrollbar-gutter: stable; background: transparent; }
    Table.-whole { max-height: initial; overflow: hidden hidden; }
    Table:focus { background-tint: $foreground 0%; }
    Table > .datatable--header, Table:ansi > .datatable--header {
        background: $surface; color: $primary; text-style: none;
    }
    Table:ansi > .datatable--header { text-style: underline; }
    Table:ansi > .datatable--cursor, Table:ansi:focus > .datatable--cursor { text-style: reverse; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("home", "scroll_top", show=False),
        Binding("end", "scroll_bottom", show=False),
    ]

    class Clicked(Message):
        """A click on a table that cannot take the focus. Its owner moves the cursor."""

        def __init__(self, row: int) -> None:
            super().__init__()
            self.row = row

    def __init__(
        self,
        *,
        id: str | None = None,
        header: bool = True,
        focusable: bool = True,
        whole: bool = False,
    ) -> None:
        """A `whole` table is as high as its rows, for a page that scrolls by itself."""
        super().__init__(id=id, cursor_type="row", show_header=header, cell_padding=0)
        self.can_focus, self.show_cursor, self._whole = focusable, not whole, whole
        self.set_class(whole, "-whole")
        self._wanted: tuple[Sequence[Column], Sequence[Cells]] = (), ()
        self._width = 0
        self._fitted: list[Column] = []
        self._shown_rows: Sequence[Cells] = ()

    def show(
        self, columns: Sequence[Column], rows: Sequence[Cells], cursor: int | None = None
    ) -> None:
        if (columns, rows) != self._wanted:
            self._wanted = columns, rows
            if self._whole:
                self.styles.height = len(rows) + self.show_header
            self._fill()
        if cursor is not None and cursor != self.cursor_row:
            self.move_cursor(row=cursor)

    def on_resize(self) -> None:
        self._fill()
        self.move_cursor(row=self.cursor_row)

    @property
    def rows_in_view(self) -> slice:
        top = int(self.scroll_y)
        return slice(top, top + self.size.height)

    def _fill(self) -> None:
        columns, rows = self._wanted
        # A hidden table has no size.
        self._width = self.size.width or self._width or self.app.size.width
        fitted = _fit(columns, rows, self._width - self.styles.scrollbar_size_vertical)
        if fitted == self._fitted and len(rows) == len(self._shown_rows):
            for y, (old, new) in enumerate(zip(self._shown_rows, rows, strict=True)):
                if old != new:
                    for x, cell in enumerate(map(_cell, new, fitted)):
                        self.update_cell_at(Coordinate(y, x), cell)
        else:
            cursor = self.cursor_row
            self.clear(columns=True)
            for column in fitted:
                self.add_column(_cell(column.title, column), width=column.width + 1)
            self.add_rows(list(map(_cell, row, fitted)) for row in rows)
            self.move_cursor(row=cursor)
        self._fitted, self._shown_rows = fitted, rows

    def scroll_to_region(self, region: Region, **options: Any) -> Offset:
        """Scrolls by half a page. A step of one row would repaint every row at each key."""
        room = self.size.height - self.show_header
        row = region.y - self.show_header
        if not 0 <= row - self.scroll_y < room:
            self.scroll_to(y=row - room // 2, animate=False, immediate=True, force=True)
        return Offset()

    def on_click(self, event: events.Click) -> None:
        if not self.can_focus:
            event.prevent_default()
            if 0 <= (row := event.style.meta.get("row", -1)) < self.row_count:
                self.post_message(self.Clicked(row))


def _fit(columns: Sequence[Column], rows: Sequence[Cells], width: int) -> list[Column]:
    widths = [
        column.width or max(plain_line(c).cell_len for c in (column.title, *(r[x] for r in rows)))
        for x, column in enumerate(columns)
    ]
    if not widths:
        return []
    room = width - len(columns)
    growing = next((x for x, column in enumerate(columns) if column.grows), len(columns) - 1)
    if columns[growing].width:  # that is its least, whatever its cells hold
        widths[growing] = max(widths[growing], room - sum(widths) + widths[growing])
    while sum(widths) > room and max(widths) > _NARROWEST:
        widths[widths.index(max(widths))] -= 1
    widths[growing] += max(room - sum(widths), 0)
    return [column._replace(width=each) for column, each in zip(columns, widths, strict=True)]


def _cell(content: str | Text, column: Column) -> Text:
    text = plain_line(content).copy()
    text.truncate(column.width, overflow="ellipsis")
    text.align("right" if column.right else "left", column.width)
    return Text.assemble(" ", text, no_wrap=True)
