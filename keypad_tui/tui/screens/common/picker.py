"""Type a few letters, and pick a row: for codes, targets and long lists of choices."""

from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from keypad_tui.model.spelling import match_key
from keypad_tui.panel.keys import moved
from keypad_tui.tui.screens.common.dialogs import Dialog
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.controls import KeyButton, TextInput
from keypad_tui.tui.widgets.table import Cells, Column, Table
from keypad_tui.tui.widgets.text import TextBlock

_MOST_ROWS = 200
_MOST_IN_VIEW = 20
_LINES_AROUND_THE_LIST = 8


class Item(NamedTuple):
    cells: Cells
    choose: Callable[[], object]
    about: str = ""


Search = Callable[[str], list[Item]]


def matching(items: Sequence[Item]) -> Search:
    """A search over fixed items: those that match in their cells, then in their description."""

    def search(query: str) -> list[Item]:
        def matches(*texts: object) -> bool:
            text = match_key(" ".join(map(str, texts)))
            return all(match_key(word) in text for word in query.split())

        first = [item for item in items if matches(*item.cells)]
        return first + [i for i in items if i not in first and matches(*i.cells, i.about)]

    return search


class Picker(Dialog):
    DEFAULT_CSS = """
    Picker #about { height: 3; border-top: solid $border-blurred; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(key, f"move('{key}')", show=False, priority=True)
        for key in ("up", "down", "pageup", "pagedown")
    ]
    AUTO_FOCUS = "Input"
    cancel_label = "Back"

    def __init__(
        self, host: Host, title: str, search: Search, hint: str = "Type to narrow the list."
    ) -> None:
        super().__init__(host, title, "")
        self._search = search
        self._items = search("")[:_MOST_ROWS]
        self._index = 0
        self._input = TextInput(placeholder=hint)
        self._table = Table(id="items", header=False, focusable=False)
        self._about = TextBlock(id="about")
        if self._items:
            self._box.styles.height = min(len(self._items), _MOST_IN_VIEW) + _LINES_AROUND_THE_LIST

    def compose_body(self) -> ComposeResult:
        yield self._input
        yield self._table
        yield self._about

    def compose_buttons(self) -> Iterator[KeyButton]:
        yield KeyButton("Choose", "enter", "primary")

    def update_view(self) -> None:
        super().update_view()
        items = self._items
        columns = [Column("")] * (len(items[0].cells) if items else 0)
        self._table.show(columns, [item.cells for item in items], self._index)
        nothing = "Nothing matches." if self._input.value else ""
        self._about.show(items[self._index].about if items else nothing)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._items, self._index = self._search(event.value)[:_MOST_ROWS], 0

    def action_move(self, key: str) -> None:
        self._index = moved(self._index, len(self._items), key) or 0

    def on_input_submitted(self) -> None:
        if self._items:
            self.close()
            self._items[self._index].choose()

    def on_table_clicked(self, event: Table.Clicked) -> None:
        self._index = event.row
        self.on_input_submitted()
