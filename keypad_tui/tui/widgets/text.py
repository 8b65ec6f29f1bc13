"""Styled text. Widgets get Text and never a str, which they would parse as markup."""

from collections.abc import Iterable

from rich.cells import cell_len
from rich.table import Table
from rich.text import Text
from textual.widgets import Static

from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.safe_text import one_line, printable
from keypad_tui.tui.widgets.advice import for_screen

STRONG = "bold"
FAINT = "dim"
ACCENT = "cyan"
CAUTION = "yellow"
GOOD = "green"
BAD = "bold red"
LEVEL_STYLES = {Level.ERROR: BAD, Level.WARNING: CAUTION, Level.NOTE: ACCENT}


def plain(text: str | Text, style: str = "") -> Text:
    """Text as it is written: neither markup nor a control character in it has any effect."""
    return text if isinstance(text, Text) else Text.assemble((printable(for_screen(text)), style))


def plain_line(text: str | Text, style: str = "") -> Text:
    return text if isinstance(text, Text) else plain(one_line(for_screen(text)), style)


def lines(parts: Iterable[str | Text], style: str = "", *, spaced: bool = False) -> Text:
    """Each part that is not empty on a line of its own."""
    return Text("\n\n" if spaced else "\n").join(plain(part, style) for part in parts if part)


def problem_text(problem: Problem) -> Text:
    return plain(problem.labelled, BAD if problem.danger else LEVEL_STYLES[problem.level])


def labelled(rows: Iterable[tuple[str, str | Text]]) -> Table:
    """Labels in a column, each with its text wrapped beside it."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in rows:
        grid.add_row(plain(label, ACCENT), plain(text))
    return grid


def tail(text: str, width: int) -> str:
    """At most `width` cells, cut at the front: the end of a path says most."""
    text = plain_line(text).plain
    if cell_len(text) <= width:
        return text
    while text and cell_len(text) >= width:
        text = text[1:]
    return f"…{text}"


class TextBlock(Static):
    """Text that can be shown again at every poll, since only a change costs anything."""

    def __init__(self, text: str | Text = "", *, id: str | None = None, classes: str = "") -> None:
        self._shown = plain(text)
        self._title = ""
        super().__init__(self._shown, id=id, classes=classes, markup=False)

    def show(self, text: str | Text, title: str = "") -> None:
        text = plain(text)
        if text != self._shown:
            self._shown = text
            height = self.styles.height
            self.update(text, layout=height is None or height.is_auto)
        if title != self._title:
            self._title, self.border_title = title, plain_line(title)

    def show_or_hide(self, text: str | Text, title: str = "") -> None:
        """With no text, it takes no room."""
        self.display = bool(text)
        self.show(text, title)
