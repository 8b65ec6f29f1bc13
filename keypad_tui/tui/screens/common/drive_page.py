"""The pages that are reached by the tabs above the keypad."""

from textual.app import ComposeResult

from keypad_tui.panel.panel import Mode
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.controls import TabBar

# Tabs that take the whole width, by the id of the command that shows each. They need a drive.
LIVE_TABS: dict[str, str] = {}


class DrivePage(Page):
    """The keypad screen, and the live views beside it. The run keys work on all of them."""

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

    def on_tab_bar_chosen(self, event: TabBar.Chosen) -> None:
        if event.bar is not self._tabs:
            return
        if event.name in LIVE_TABS:
            self.host.perform(event.name)
        else:
            self.session.panel.switch(Mode(event.name))
            if self.tab:
                self.close()
