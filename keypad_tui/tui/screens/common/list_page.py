"""A page with a table, the details of the selected row, and a summary at its foot."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import Details
from keypad_tui.tui.widgets.table import Table
from keypad_tui.tui.widgets.text import TextBlock


class ListPage(Page):
    """A page binds Enter to `choose`, with its own label. A double click does the same."""

    DEFAULT_CSS = """
    ListPage #panes { height: 1fr; }
    ListPage #panes > Table { height: auto; max-height: 50%; }
    ListPage.-wide.-side-by-side #panes { layout: horizontal; }
    ListPage.-wide.-side-by-side #panes > Table {
        width: 1fr; height: 1fr; max-height: 100%; margin-top: 1;
    }
    ListPage #summary { max-height: 40%; padding: 0 1; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "choose", show=False, priority=True)]
    AUTO_FOCUS = "#table"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.table = Table(id="table")
        self.details = Details()
        self.summary = TextBlock(id="summary")

    def compose_body(self) -> ComposeResult:
        yield Container(self.table, self.details, id="panes")
        yield self.summary

    def on_data_table_row_selected(self) -> None:
        if self.check_action("choose", ()):
            self.action_choose()

    def action_choose(self) -> None:
        raise NotImplementedError
