"""A profile's parameters, to search and to read, with no drive or project open."""

from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.jobs.profiles.browse import Listing, default_text, details
from keypad_tui.model.codes import counted
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.values.names import search
from keypad_tui.panel.keys import moved
from keypad_tui.tui.screens.common.dialogs import show_failure
from keypad_tui.tui.screens.common.list_page import ListPage
from keypad_tui.tui.screens.common.page import TextPage
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.controls import TextInput
from keypad_tui.tui.widgets.table import Cells, Column, Table
from keypad_tui.tui.widgets.text import FAINT, labelled, plain, plain_line

_COLUMNS = (Column("Code", 7), Column("Name", 20, grows=True), Column("Default", 20), Column("", 1))


def choose_card(host: Host, listing: Listing) -> None:
    def browse(card: str) -> None:
        host.run_in_background(
            partial(load_profile, listing.model, card, user_overlay=not listing.overlay_error),
            lambda profile: host.show(ParameterBrowser(host, profile)),
            partial(show_failure, host),
        )

    titles = find_model(listing.model).cards
    cards = {UNKNOWN_CARD: "The drive alone", **{card: titles[card] for card in listing.cards}}
    about = "A card adds parameters, and gives some codes another meaning."
    items = [Item([title], partial(browse, card), about) for card, title in cards.items()]
    host.show(Picker(host, f"{listing.title}: with which card?", matching(items)))


class ParameterBrowser(ListPage):
    """Unlike a picker it lists every match, and stays open under the details."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Details", priority=True),
        *(
            Binding(key, f"move('{key}')", show=False, priority=True)
            for key in ("up", "down", "pageup", "pagedown")
        ),
    ]
    AUTO_FOCUS = "Input"

    def __init__(self, host: Host, profile: Profile) -> None:
        super().__init__(host)
        self.profile = profile
        self.table.can_focus = False
        self.add_class("-side-by-side")
        self._cells = {code: self._cells_of(each) for code, each in profile.parameters.items()}
        self._narrow("")

    def _cells_of(self, parameter: Parameter) -> Cells:
        mark = plain_line(parameter.evidence.mark, FAINT)
        return parameter.code, parameter.title, default_text(self.profile, parameter), mark

    def _narrow(self, query: str) -> None:
        profile, self._index = self.profile, 0
        self.found = search(profile, query) if query else list(profile.parameters.values())
        self._rows = [self._cells[parameter.code] for parameter in self.found]
        card = "" if profile.card == UNKNOWN_CARD else f" with {profile.card_title}"
        self.heading = f"{profile.title}{card}: {counted(len(self.found), 'parameter')}"

    def compose_body(self) -> ComposeResult:
        yield TextInput(placeholder="Type to find a code, by number, name or meaning.")
        yield from super().compose_body()

    def update_body(self) -> None:
        self.table.show(_COLUMNS, self._rows, self._index)
        if self.found:
            parameter = self.found[self._index]
            rows = partial(details, self.profile, parameter)
            self.details.show(parameter.code, parameter.label, lambda: labelled(rows()))
        else:
            self.details.show("", "", partial(plain, "Nothing matches."))
        self.summary.show(plain(EVIDENCE_KEY, FAINT))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "move":
            return not self.details.has_focus
        return action != "choose" or bool(self.found)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._narrow(event.value.strip())

    def on_table_clicked(self, event: Table.Clicked) -> None:
        self._index = event.row

    def action_move(self, key: str) -> None:
        self._index = moved(self._index, len(self.found), key) or 0

    def action_choose(self) -> None:
        parameter = self.found[self._index]
        content = partial(labelled, details(self.profile, parameter))
        self.host.show(TextPage(self.host, parameter.label, content))
