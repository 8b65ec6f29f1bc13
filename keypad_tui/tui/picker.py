"""Type a few letters, pick a row: for codes, commands and long lists of choices."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from keypad_tui.model.spelling import squeeze
from keypad_tui.tui.field import Field
from keypad_tui.tui.page import Hints, ListPage
from keypad_tui.tui.text import ACCENT, FAINT, PLAIN, SELECTED, Line, Span, columns, fit, wrap

_MOST = 200
_NO_MATCH = "Nothing matches."


class Item(NamedTuple):
    cells: Sequence[str]
    choose: Callable[[], None]
    about: str = ""
    greyed: bool = False


def matching(items: Sequence[Item]) -> Callable[[str], list[Item]]:
    """A search over fixed items: those that match in their cells, then in their description."""

    def search(query: str) -> list[Item]:
        def matches(text: str) -> bool:
            return all(squeeze(word) in squeeze(text) for word in query.split())

        first = [item for item in items if matches(" ".join(item.cells))]
        return first + [i for i in items if i not in first and matches(f"{i.cells} {i.about}")]

    return search


class SearchPage(ListPage):
    """A list that typing narrows."""

    def __init__(self) -> None:
        super().__init__()
        self.field = Field()

    def narrow(self) -> None:
        """List what matches the field's text."""
        raise NotImplementedError

    def pasted(self, text: str) -> None:
        self.field.insert(text)
        self.narrow()

    def pressed(self, key: str, character: str) -> None:
        if self.field.take(key, character):
            self.narrow()
        else:
            super().pressed(key, character)


class Picker(SearchPage):
    def __init__(self, title: str, search: Callable[[str], list[Item]], empty: str = "") -> None:
        super().__init__()
        self.heading = title
        self._search = search
        self._empty = empty
        self.items = search("")[:_MOST]

    def count(self) -> int:
        return len(self.items)

    def draw(self, width: int, height: int) -> list[Line]:
        title, *rest = super().draw(width, height - 1)
        return [title, [Span("> ", ACCENT), *self.field.line(width - 2)], *rest]

    def clicked(self, x: int, y: int) -> None:
        super().clicked(x, y - 1)

    def content(self, width: int) -> list[Line]:
        if not self.items:
            text = f"{_NO_MATCH * bool(self.field.text)} {self._empty}".strip()
            return wrap(text, width, first="  ", rest="  ")
        texts = columns([item.cells for item in self.items], width - 2)
        return [
            [
                Span(
                    fit(f"  {text}", width),
                    SELECTED if index == self.index else FAINT if item.greyed else PLAIN,
                )
            ]
            for index, (item, text) in enumerate(zip(self.items, texts, strict=True))
        ]

    def pinned(self, width: int) -> list[Line]:
        about = wrap(self.items[self.index].about, width) if self.items else []
        return [*about, [], []][:2]

    def hints(self) -> Hints:
        return [("Type", "to narrow"), ("↑↓", "Move"), ("Enter", "Choose"), ("Esc", "Back")]

    def chosen(self) -> None:
        self.leave()
        self.items[self.index].choose()

    def narrow(self) -> None:
        self.items = self._search(self.field.text)[:_MOST]
        self.select(0)
