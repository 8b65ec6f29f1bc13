"""A whole screen: the status bar, a body and the footer."""

from collections.abc import Callable
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Static

from keypad_tui.tui.screens.common.status_bar import idle_line, session_line
from keypad_tui.tui.screens.common.view import View
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.controls import KeyFooter
from keypad_tui.tui.widgets.text import TextBlock, plain_line


class Page(View):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back", "Back"),
        Binding("q", "back", show=False),
        Binding("tab", "app.focus_next", show=False),
        Binding("shift+tab", "app.focus_previous", show=False),
    ]
    heading = ""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self.host = host
        self.closed = False  # a job that works for this page may stop
        self.status_bar = TextBlock(id="header")
        self._body = Vertical(id="body")
        self._shown_heading = ""
        self._footer = KeyFooter()

    def compose(self) -> ComposeResult:
        yield self.status_bar
        yield from self.compose_below_header()

    def compose_below_header(self) -> ComposeResult:
        with self._body:
            yield from self.compose_body()
        yield self._footer

    def compose_body(self) -> ComposeResult:
        yield from ()

    def status_text(self, width: int) -> Text:
        return session_line(self.host.session, width) if self.host.session else idle_line()

    def update_view(self) -> None:
        self.status_bar.show(self.status_text(self.app.size.width))
        self.update_body()
        if self.heading != self._shown_heading:
            self._shown_heading = self.heading
            self._body.border_title = plain_line(self.heading)
        # So `check_action` may go by any state.
        if self.is_active and self._footer.is_mounted and self._footer.outdated:
            self.refresh_bindings()

    def update_body(self) -> None:
        """Put the page's state into its widgets."""

    def action_back(self) -> None:
        self.close()

    def close(self) -> None:
        self.closed = True
        self.host.close(self)

    def on_unmount(self) -> None:
        self.closed = True


class TextPage(Page):
    """A page to read. With `live`, its content is asked for again at every update."""

    def __init__(
        self, host: Host, title: str, content: Callable[[], RenderableType], *, live: bool = False
    ) -> None:
        super().__init__(host)
        self.heading = title
        self._content = content
        self._live = live
        self._text = Static(content(), markup=False)

    def compose_body(self) -> ComposeResult:
        yield VerticalScroll(self._text)

    def update_body(self) -> None:
        if self._live:
            self._text.update(self._content())
