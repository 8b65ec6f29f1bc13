"""The app: a stack of screens, the one open target, and the jobs that run beside them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar
from weakref import WeakSet

from textual.binding import Binding, BindingType
from textual.screen import ModalScreen, Screen

from keypad_tui.model.errors import Exit, KeypadError
from keypad_tui.model.problems import Level
from keypad_tui.tui.actions.opening import open_named
from keypad_tui.tui.background_job import stop_background_jobs
from keypad_tui.tui.screens.common.view import View
from keypad_tui.tui.terminal.base_app import TerminalApp
from keypad_tui.tui.widgets.text import plain
from keypad_tui.tui.widgets.theme import KEYPAD_THEME, NAMED_COLOURS, TERMINAL_THEME

if TYPE_CHECKING:
    from textual import events
    from textual.driver import Driver

    from keypad_tui.jobs.target.target import Target
    from keypad_tui.tui.session import DriveSession
    from keypad_tui.tui.settings import Settings

T = TypeVar("T")

_UPDATE_INTERVAL = 0.5
_WIDTHS = [(0, "-narrow"), (110, "-wide")]
_HEIGHTS = [(0, "-short"), (32, "-tall")]


class KeypadApp(TerminalApp, inherit_bindings=False):
    """Screens know it only as a `Host`, whose docstrings describe these methods."""

    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False  # the keypad screen opens it, with its own commands
    COMMANDS: ClassVar = set()
    ALLOW_SELECT = False
    HORIZONTAL_BREAKPOINTS = _WIDTHS
    VERTICAL_BREAKPOINTS = _HEIGHTS
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c,ctrl+q", "interrupt", show=False, priority=True),
        Binding("ctrl+l", "repaint", show=False, priority=True),
        Binding("space", "stop_motor", "STOP"),
    ]

    def __init__(
        self, target: Target | str | None, settings: Settings, driver: type[Driver] | None = None
    ) -> None:
        super().__init__(driver)
        self.settings = settings
        self.session: DriveSession | None = None
        self.outcome = Exit.OK
        self.animation_level = "none"
        self.ansi_theme_dark = NAMED_COLOURS
        self._first_target = target
        self._closed_screens: WeakSet[Screen[Any]] = WeakSet()
        self._update_due = False
        self._early_stop: tuple[events.Key, int] | None = None
        for theme in (KEYPAD_THEME, TERMINAL_THEME):
            self.register_theme(theme)
        many_colours = self.console.color_system in ("256", "truecolor") and not self.no_color
        self.theme = (KEYPAD_THEME if many_colours else TERMINAL_THEME).name

    def on_mount(self) -> None:
        self.set_interval(_UPDATE_INTERVAL, self._update_link_state)
        if isinstance(target := self._first_target, str):
            # Until something opens, the exit code says that the target did not.
            self.outcome = Exit.NO_LINK
            self.open_target(target, card=self.settings.card)
        elif target is not None:
            from keypad_tui.tui.actions.first_look import start_session

            start_session(self, target, [])
        self.update_views()

    def on_unmount(self) -> None:
        stop_background_jobs()

    def _update_link_state(self) -> None:
        if session := self.session:
            # An apply does not poll, and shows its own progress.
            if session.poller.late and not self._writing:
                session.data.values.late = True
            self.update_views()

    @property
    def top(self) -> Screen[Any]:
        return self.screen

    @property
    def on_keypad(self) -> bool:
        return self.session is not None and len(self._open_screens) == 1

    @property
    def _open_screens(self) -> list[Screen[Any]]:
        return [screen for screen in self.screen_stack[1:] if screen not in self._closed_screens]

    @property
    def _writing(self) -> View | None:
        return next((s for s in self._open_screens if isinstance(s, View) and s.writing), None)

    def show(self, screen: Screen[T], use: Callable[[T | None], None] | None = None) -> None:
        if not self._open_screens and isinstance(screen, ModalScreen):
            self._show_start()
        self._pop_closed()
        self.push_owned(screen, None if use is None else lambda got: self.post(partial(use, got)))

    def close(self, screen: Screen[Any]) -> None:
        self._closed_screens.add(screen)
        self._pop_closed()
        self._update_soon()

    def close_all(self) -> None:
        for screen in self._open_screens:
            self.close(screen)

    def _pop_closed(self) -> None:
        # Textual cannot remove a screen whose widgets are still being mounted.
        while self.screen in self._closed_screens and self.screen.is_mounted:
            self.pop_screen()

    def _show_start(self) -> None:
        from keypad_tui.tui.screens.start.screen import StartScreen

        self.show(StartScreen(self))

    def update_views(self) -> None:
        """The screen on top, and the page that shows behind it if it is a dialog."""
        self._update_due = False
        if self.ending:
            return
        self._pop_closed()
        if self.screen in self._closed_screens:
            self.screen.call_later(self._update_soon)
        if not self._open_screens:
            self._show_start()
        for screen in reversed(self._open_screens):
            if isinstance(screen, View) and screen.is_mounted and screen.is_running:
                screen.update_view()
            if not screen.is_modal:
                break

    def _update_soon(self) -> None:
        if not self._update_due:
            self._update_due = True
            self.call_later(self.update_views)

    def after_input(self) -> None:
        self.update_views()

    def tell(self, message: str, level: Level = Level.NOTE) -> None:
        if self.session:
            self.session.panel.tell(message, level)
        if not self.on_keypad:
            severity = {Level.ERROR: "error", Level.WARNING: "warning"}.get(level, "information")
            self.notify(plain(message).plain, severity=severity, markup=False)  # type: ignore[arg-type]

    def post(self, callback: Callable[[], object]) -> None:
        def run() -> None:
            callback()
            self._update_soon()

        self.call_later(run)

    def run_in_background(
        self,
        job: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[KeypadError], object],
    ) -> None:
        def run() -> None:
            try:
                self.post(partial(done, job()))
            except KeypadError as error:
                self.post(partial(failed, error))
            except Exception as bug:
                self.report_bug(bug)

        self.run_worker(run, thread=True)

    def report_bug(self, bug: Exception) -> None:
        def throw() -> None:
            raise bug

        self.call_later(throw)

    def open_target(
        self,
        name: str,
        *,
        read_only: bool = False,
        card: str | None = None,
        then: Callable[[DriveSession], None] | None = None,
    ) -> None:
        open_named(self, name, read_only=read_only, card=card, then=then)

    def perform(self, command: str, word: int = 0) -> None:
        from keypad_tui.tui.actions.catalogue import perform

        if self.session:
            perform(self.session, command, word)
            self._update_soon()

    def show_palette(self) -> None:
        from textual.command import CommandPalette

        self.show(CommandPalette(placeholder="Type to find a command", id="--command-palette"))

    def see_key_early(self, key: events.Key) -> None:
        """STOP goes out from here, so that it does not wait for a repaint."""
        if key.key == "space" and (session := self.session) and session.run_keys.may_stop:
            from keypad_tui.tui.actions.motor import send_stop

            self._early_stop = key, session.poller.starts_queued
            send_stop(session)

    def take_urgent_key(self, key: events.Key) -> bool:
        if key.key != "space" or not (session := self.session):
            return False
        # A run key that was typed just before it may have been queued behind the early STOP.
        sent = self._early_stop == (key, session.poller.starts_queued)
        if not (sent or session.run_keys.may_stop):
            return False
        from keypad_tui.tui.actions.motor import stop_or_reset

        stop_or_reset(session, sent=sent)
        self._update_soon()
        return True

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        """STOP never waits for its binding, which is there for the footer."""
        return action != "stop_motor" or bool(self.session and self.session.run_keys.may_stop)

    def get_key_display(self, binding: Binding) -> str:
        names = {"escape": "Esc", "enter": "Enter", "space": "Space"}
        return names.get(binding.key) or super().get_key_display(binding)

    def action_repaint(self) -> None:
        self.repaint()

    def action_interrupt(self) -> None:
        if view := self._writing:
            view.stop_writing()
        else:
            self.ask_to_quit()

    def ask_to_quit(self) -> None:
        if self.session:
            from keypad_tui.tui.actions.leaving import ask_to_leave

            ask_to_leave(self.session, "Quit", self.exit)
        else:
            self.exit()
