"""Textual's App with our key gate and painter. All use of its private names is in this package."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from rich.console import COLOR_SYSTEMS, Console, RenderableType
from textual import events
from textual._compositor import CompositorUpdate
from textual._context import visible_screen_stack
from textual.app import App
from textual.driver import Driver
from textual.message import Message
from textual.screen import Screen
from textual.strip import Strip

from keypad_tui.tui.terminal.key_gate import KeyGate
from keypad_tui.tui.terminal.painter import Painter
from keypad_tui.tui.terminal.sizes import correct_size_cache
from keypad_tui.tui.terminal.stylesheet import CachingStylesheet

T = TypeVar("T")


class _Painted(CompositorUpdate):
    def __init__(self, text: str) -> None:
        self.text = text

    def render_segments(self, console: Console) -> str:
        return self.text


class TerminalApp(App[None], inherit_bindings=False):
    def __init__(self, driver_class: type[Driver] | None = None) -> None:
        correct_size_cache()
        self.keys = KeyGate(self, super().post_message, self.after_input)
        super().__init__(driver_class=driver_class)
        self.stylesheet = CachingStylesheet(variables=self.get_css_variables())
        colours = "" if self.no_color else self.console.color_system
        self._painter = Painter(COLOR_SYSTEMS.get(colours or ""))

    def see_key_early(self, key: events.Key) -> None:
        """Runs on the terminal's input thread, before the key is posted to the app."""

    def take_urgent_key(self, key: events.Key) -> bool:
        """Act on a key ahead of all that wait. True if the key is dealt with."""
        return False

    def after_input(self) -> None:
        """Runs when a key or a click has had its effect."""

    def post_message(self, message: Message) -> bool:
        if not self.keys.takes(message):
            return super().post_message(message)
        if not _on_event_loop(self._loop):
            return self.call_later(self.post_message, message)
        if not (isinstance(message, events.Key) and self.take_urgent_key(message)):
            with self._context():
                self.keys.add(message)
        return True

    def simulate_key(self, key: str) -> None:
        if not self.take_urgent_key(event := events.Key(key, None)):
            self.keys.add_first(event)

    def push_owned(self, screen: Screen[T], use: Callable[[T | None], None] | None) -> None:
        """Textual gives the result to whoever pushed the screen, which may have closed by then."""
        with self._context():
            self.push_screen(screen, use)

    @property
    def ending(self) -> bool:
        """Its widgets are being removed, or are gone."""
        return self._exit or not self._running

    @property
    def frame(self) -> Sequence[Strip]:
        """The lines that the terminal shows."""
        with self._context():
            visible_screen_stack.set(self._background_screens)  # for the page behind a dialog
            return self.screen._compositor.render_strips()

    def repaint(self) -> None:
        self._painter.forget()
        self.screen.refresh()

    def on_resize(self) -> None:
        self._painter.forget()

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        if isinstance(renderable, CompositorUpdate) and not (self._batch_count or self.is_headless):
            text = self._painter.paint(self.frame)
            renderable = _Painted(text) if text else None
        super()._display(screen, renderable)

    def _fatal_error(self) -> None:
        # Textual would print every local variable. The launcher reports it in a sentence.
        self._close_messages_no_wait()

    @property
    def bug(self) -> Exception | None:
        return self._exception


def _on_event_loop(loop: asyncio.AbstractEventLoop | None) -> bool:
    try:
        return asyncio.get_running_loop() is loop
    except RuntimeError:
        return False
