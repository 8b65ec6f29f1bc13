"""Drawn before the drive answers. It imports little, so that it comes up at once."""

import math
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from keypad_tui.tui.screens.common.view import View
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.keypad import Keypad, message_lcd
from keypad_tui.tui.widgets.text import STRONG, TextBlock, lines, plain_line


class OpeningScreen(View):
    DEFAULT_CSS = """
    OpeningScreen Horizontal { margin-top: 1; }
    OpeningScreen #text { width: 1fr; padding: 1 2; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel")]

    def __init__(self, host: Host, name: str) -> None:
        super().__init__()
        self.host = host
        self.closed = False
        self._target = name
        host.keys.hold(math.inf)  # they are meant for the keypad

    def compose(self) -> ComposeResult:
        yield TextBlock(id="header")
        text = lines([plain_line(f"Opening {self._target}", STRONG), "Esc cancels."], spaced=True)
        yield Horizontal(Keypad("Keypad", message_lcd("Opening…")), TextBlock(text, id="text"))

    def action_cancel(self) -> None:
        self.closed = True
        self.host.close(self)
