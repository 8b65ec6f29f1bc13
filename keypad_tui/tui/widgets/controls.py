"""Textual's buttons, inputs, tabs and footer, set up the way that every screen here uses them."""

from collections.abc import Collection, Mapping
from typing import Any, Self

from textual.binding import Binding
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Button, Footer, Input, Tab, Tabs
from textual.widgets.button import ButtonVariant

from keypad_tui.tui.widgets.text import plain_line


class KeyButton(Button, can_focus=False):
    """A click on it is a press of its key. It never has the focus, so Enter cannot press it."""

    def __init__(
        self, label: str, key: str, variant: ButtonVariant = "default", *, id: str | None = None
    ) -> None:
        self.key = key
        super().__init__(variant=variant, id=id, compact=True)
        self.active_effect_duration = 0
        self.set_label(label)

    def set_label(self, label: str) -> None:
        name = {"escape": "Esc", "enter": "Enter", "space": "Space"}.get(self.key, self.key)
        text = plain_line(f"{label} ({name})")
        if str(self.label) != text.plain:
            self.label = text
            self.refresh(layout=True)

    def press(self) -> Self:
        self.app.simulate_key(self.key)
        return self


class TextInput(Input):
    """One line high. Its cursor does not blink, so that nothing is sent to a resting terminal."""

    def __init__(self, value: str = "", *, placeholder: str = "", id: str | None = None) -> None:
        super().__init__(value, placeholder=placeholder, id=id, compact=True, max_length=400)
        self.cursor_blink = False

    def replace(self, text: str, start: int, end: int) -> None:
        super().replace("".join(filter(str.isprintable, text)), start, end)

    def show(self, value: str) -> None:
        """Set the value with no Changed message."""
        if value != self.value:
            with self.prevent(Input.Changed):
                self.value = value
            self.cursor_position = len(value)


class KeyFooter(Footer):
    """It is rebuilt only when the keys that it shows have changed, as that is slow."""

    def __init__(self) -> None:
        super().__init__(id="hints", compact=True, show_command_palette=False)
        self._shown_keys: list[tuple[Binding, bool]] | None = None

    def _wanted_keys(self) -> list[tuple[Binding, bool]]:
        active = self.screen.active_bindings.values()
        return [(each.binding, each.enabled) for each in active if each.binding.show]

    @property
    def outdated(self) -> bool:
        return self.is_attached and self._wanted_keys() != self._shown_keys

    def bindings_changed(self, screen: Screen[Any]) -> None:
        if self.outdated:
            # Textual does not rebuild it while another window has the focus.
            self._shown_keys = self._wanted_keys() if self.app.app_focus else None
            super().bindings_changed(screen)


class TabBar(Tabs, can_focus=False):
    """One line of tabs that follows its owner's state, and reports only the user's clicks."""

    DEFAULT_CSS = """
    TabBar { height: 1; }
    TabBar Underline { display: none; }
    TabBar Tab { color: $foreground; }
    TabBar Tab.-active { color: $primary; text-style: bold reverse; }
    TabBar Tab:ansi { text-style: none; }
    TabBar Tab:ansi.-active { text-style: bold reverse; }
    """

    class Chosen(Message):
        def __init__(self, bar: "TabBar", name: str) -> None:
            super().__init__()
            self.bar, self.name = bar, name

        @property
        def control(self) -> "TabBar":
            return self.bar

    def __init__(self, titles: Mapping[str, str], current: str, *, id: str) -> None:
        self._by_name = {
            name: Tab(plain_line(title), id=f"tab-{number}")
            for number, (name, title) in enumerate(titles.items())
        }
        first = self._by_name.get(current)
        super().__init__(*self._by_name.values(), active=first.id if first else None, id=id)

    def follow(self, current: str, listed: Collection[str]) -> None:
        for name, tab in self._by_name.items():
            tab.display = name in listed
        if current in self._by_name and self.is_mounted:
            self.active = self._by_name[current].id or ""

    def on_tab_clicked(self, event: Tab.Clicked) -> None:
        event.prevent_default()
        event.stop()
        name = next(name for name, tab in self._by_name.items() if tab is event.tab)
        self.post_message(self.Chosen(self, name))
