"""The pages that are reached by the tabs above the keypad."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from keypad_tui.model.problems import Level
from keypad_tui.panel.panel import Mode
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.controls import TabBar

# Tabs that take the whole width, by the id of the command that shows each. They need a drive.
LIVE_TABS: dict[str, str] = {"terminals": "Terminals", "plc": "PLC", "trend": "Trend"}


class DrivePage(Page):
    """The keypad screen, and the live views beside it. The run keys work on all of them."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f", "run_key('forward')", "FWD"),
        Binding("r", "run_key('reverse')", "REV"),
        Binding("plus", "run_key('faster')", show=False),
        Binding("minus", "run_key('slower')", show=False),
        Binding("k", "command('arm')", show=False),
        Binding("o", "command('terminals')", show=False),
        Binding("p", "command('plc')", show=False),
        Binding("t", "command('trend')", show=False),
        Binding("m", "back", show=False),
        Binding("space", "refuse_stop", show=False),
        Binding("question_mark,f1", "help", show=False),
    ]
    tab = ""

    def __init__(self, session: DriveSession) -> None:
        super().__init__(session.host)
        self.session = session
        self.data = session.data
        titles = {**{mode.value: mode.value for mode in Mode}, **LIVE_TABS}
        self._tabs = TabBar(titles, self.current_tab, id="tabs")

    @property
    def current_tab(self) -> str:
        return self.tab

    def compose(self) -> ComposeResult:
        yield self.status_bar
        yield self._tabs
        yield from self.compose_below_header()

    def update_view(self) -> None:
        live = list(LIVE_TABS) if self.data.target.live else []
        super().update_view()
        self._tabs.follow(self.current_tab, [*self.session.panel.modes(), *live])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "refuse_stop":
            return not self.session.run_keys.may_stop
        return action != "run_key" or self.session.run_keys.armed

    def action_run_key(self, command: str) -> None:
        self.host.perform(command)

    def action_refuse_stop(self) -> None:
        """Somebody who presses STOP must not think that it was sent."""
        self.host.tell(
            "The run keys are not armed, so no STOP was sent. Stop the motor at the PLC or at "
            "the drive.",
            Level.WARNING,
        )

    def action_help(self) -> None:
        self.host.perform("help")

    def action_command(self, command: str) -> None:
        """One live view takes the place of another, and arming is asked for at the keypad."""
        if command != self.tab:
            if self.tab and not (command == "arm" and self.session.run_keys.armed):
                self.close()
            self.host.perform(command)

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        if event.bar is not self._tabs:
            return
        if event.name in LIVE_TABS:
            self.action_command(event.name)
        else:
            self.session.panel.switch(Mode(event.name))
            if self.tab:
                self.close()
