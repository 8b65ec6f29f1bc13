"""The last page of a guide: what to wire for the sources that were chosen."""

from textual.app import ComposeResult
from textual.containers import VerticalScroll

from keypad_tui.panel.guides import Guide, what_to_wire
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.text import CAUTION, FAINT, STRONG, TextBlock, lines, plain

_EVIDENCE = "These terminals are not confirmed by a manual. Compare them with the drive's labels."


class WiringPage(Page):
    heading = "What to wire"

    def __init__(self, session: DriveSession, guide: Guide) -> None:
        super().__init__(session.host)
        self._data, self._guide = session.data, guide
        self._text = TextBlock()

    def compose_body(self) -> ComposeResult:
        yield VerticalScroll(self._text)

    def update_body(self) -> None:
        staged = self._data.staged
        parts = [plain("Switch the power off before you touch a terminal.", STRONG)]
        if staged.edits:
            waiting = "The set-up is not written yet. Press Esc, and then a to review it."
            parts = [plain(waiting, CAUTION), *parts]
        parts += map(plain, what_to_wire(self._guide, staged.after))
        if self._data.target.live:
            parts.append(
                plain("Then press Esc. Check the terminals with o, and try the motor with k.")
            )
        self._text.show(lines([*parts, plain(_EVIDENCE, FAINT)], spaced=True))
