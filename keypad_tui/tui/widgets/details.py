"""Text and tables to read, which wrap where a list of single lines would cut them."""

from collections.abc import Callable, Sequence

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Static

from keypad_tui.tui.widgets.text import ACCENT, plain_line


def wrapped_table(rows: Sequence[Sequence[str]], *, headed: bool = True) -> RenderableType:
    if not rows:
        return Text()
    grid = Table.grid(padding=(0, 2))
    for _ in rows[0]:
        grid.add_column(overflow="fold")
    for index, row in enumerate(rows):
        grid.add_row(*(plain_line(cell, ACCENT if headed and not index else "") for cell in row))
    return grid


def paragraphs(*parts: RenderableType) -> Group:
    """With an empty line between them. An empty text is left out."""
    spaced = [each for part in parts if part for each in (Text(), part)]
    return Group(*spaced[1:])


class Details(VerticalScroll):
    """A box about one subject. Its content is made only when the subject changes."""

    DEFAULT_CSS = """
    Details {
        height: 1fr; padding: 0 1;
        border: round $border-blurred; border-title-color: $foreground; border-title-style: bold;
    }
    Details:focus { border: round $primary; }
    """

    def __init__(self) -> None:
        super().__init__(id="details")
        self._text = Static(markup=False)
        self._subject: object = None

    def compose(self) -> ComposeResult:
        yield self._text

    def show(self, subject: object, title: str, content: Callable[[], RenderableType]) -> None:
        if subject != self._subject:
            self._subject, self.border_title = subject, plain_line(title)
            self._text.update(content())
            self.scroll_home(animate=False)
