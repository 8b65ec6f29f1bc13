"""What every screen has in common: the header, a line of key hints, and keys taken in order."""

from typing import TYPE_CHECKING, cast

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen

from keypad_tui.panel.keys import moved
from keypad_tui.tui.header import header_line
from keypad_tui.tui.lines import Lines
from keypad_tui.tui.text import FAINT, Line, Span, key_hints, rule

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

Hints = list[tuple[str, str]]


class Page(Screen[None], inherit_bindings=False):
    """A page takes keys from the moment it is made, so its state must not wait for mounting."""

    AUTO_FOCUS = ""
    gone = False

    @property
    def writing(self) -> bool:
        """While a page writes to a drive, Ctrl+C goes to it and does not quit."""
        return False

    @property
    def shell(self) -> "KeypadApp":
        return cast("KeypadApp", self.app)

    def compose(self) -> ComposeResult:
        yield Lines(lambda width, _: [header_line(self.shell, width)], id="header")
        yield from self.compose_body()
        yield Lines(lambda width, _: [self.foot(width)], id="hints")

    def compose_body(self) -> ComposeResult:
        yield Lines(self.draw, id="body", on_click=self.clicked)

    def draw(self, width: int, height: int) -> list[Line]:
        return []

    def foot(self, width: int) -> Line:
        return key_hints(self.hints(), width)

    def hints(self) -> Hints:
        return [("Esc", "Back")]

    def pressed(self, key: str, character: str) -> None:
        """`character` is what the key types, if anything."""
        if key in ("escape", "q"):
            self.leave()

    def pasted(self, text: str) -> None:
        """Only a field takes pasted text. Anywhere else it would act as a burst of keys."""

    def clicked(self, x: int, y: int) -> None:
        """A click in the body."""

    def leave(self) -> None:
        self.shell.dismiss_page(self)

    def redraw(self) -> None:
        for lines in self.query(Lines):
            lines.redraw()

    def on_screen_resume(self) -> None:
        self.redraw()

    def on_click(self, _: events.Click) -> None:
        self.shell.redraw()

    def on_mouse_scroll_up(self) -> None:
        self.shell.press("up")

    def on_mouse_scroll_down(self) -> None:
        self.shell.press("down")


class ScrollPage(Page):
    """A title over lines that scroll."""

    heading = ""

    def __init__(self) -> None:
        super().__init__()
        self.top = 0
        self.keep_in_view: int | None = None  # a line of the content
        self.room = 1

    def content(self, width: int) -> list[Line]:
        raise NotImplementedError

    def pinned(self, width: int) -> list[Line]:
        """Lines that stay at the bottom."""
        return []

    def draw(self, width: int, height: int) -> list[Line]:
        pinned = self.pinned(width)[: height // 2]
        room = self.room = max(height - 2 - len(pinned), 1)
        lines = self.content(width)
        if self.keep_in_view is not None and not 0 <= self.keep_in_view - self.top < room:
            self.top = self.keep_in_view - (room - 1 if self.keep_in_view < self.top else 0)
        self.top = max(min(self.top, len(lines) - room), 0)
        shown = lines[self.top : self.top + room]
        below = len(lines) - self.top - len(shown)
        more = [f"↑ {self.top} more"] * bool(self.top) + [f"↓ {below} more"] * bool(below)
        gap: list[Line] = [[]] * (room - len(shown))
        foot = rule("   ".join(more), width) if more else [Span("─" * width, FAINT)] * bool(pinned)
        return [rule(self.heading, width), *shown, *gap, foot, *pinned]

    def pressed(self, key: str, character: str) -> None:
        steps = {"up": -1, "down": 1, "pageup": -self.room, "pagedown": self.room}
        steps |= {"home": -self.top, "end": 1_000_000}
        if key in steps:
            self.top, self.keep_in_view = self.top + steps[key], None
        else:
            super().pressed(key, character)


class ListPage(ScrollPage):
    """A scrolling page with a cursor. `content` gives a line for each item, after `lead` lines."""

    lead = 0

    def __init__(self) -> None:
        super().__init__()
        self.index = 0

    def count(self) -> int:
        raise NotImplementedError

    def chosen(self) -> None:
        """Enter, or a second click, on the selected item."""

    def select(self, index: int) -> None:
        self.index = index
        self.keep_in_view = index + self.lead if index else 0

    def pressed(self, key: str, character: str) -> None:
        if (index := moved(self.index, self.count(), key)) is not None:
            self.select(index)
        elif key == "enter" and self.count():
            self.chosen()
        else:
            super().pressed(key, character)

    def item_at(self, line: int) -> int:
        return line - self.lead

    def clicked(self, x: int, y: int) -> None:
        index = self.item_at(self.top + y - 1)
        if not (0 < y <= self.room and 0 <= index < self.count()):
            return
        if index == self.index:
            self.chosen()
        else:
            self.select(index)
