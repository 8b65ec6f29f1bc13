"""The list of profiles, and what can be done with one."""

from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.console import RenderableType
from textual.binding import Binding, BindingType

from keypad_tui.jobs.profiles.browse import LISTING_HEAD, Listing, list_profiles
from keypad_tui.jobs.profiles.exchange import export_table
from keypad_tui.jobs.profiles.overlay import set_overlay_aside
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.tui.screens.common.dialogs import Answer, Question, show_failure, show_message
from keypad_tui.tui.screens.common.files import choose_file, choose_new_file
from keypad_tui.tui.screens.common.list_page import ListPage
from keypad_tui.tui.screens.profiles.browser import choose_card
from keypad_tui.tui.screens.profiles.importing import ImportScreen
from keypad_tui.tui.screens.profiles.verify import verify_drive
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import paragraphs
from keypad_tui.tui.widgets.table import Column
from keypad_tui.tui.widgets.text import BAD, labelled, plain

_COLUMNS = (
    *map(Column, LISTING_HEAD[:2]),
    Column(LISTING_HEAD[2], grows=True),
    *(Column(title, right=True) for title in LISTING_HEAD[3:]),
)


class ProfilesScreen(ListPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "choose", "Browse", priority=True),
        Binding("e", "export", "Export"),
        Binding("i", "import", "Import"),
        Binding("v", "verify", "Verify drive"),
        Binding("x", "set_aside", "Set aside"),
    ]
    heading = "Profiles, and how many parameters a manual confirms"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.listings: list[Listing] = []
        self.error = ""
        self.summary.display = False
        self._row_to_select: int | None = None
        self._load(host.session.data.profile.model if host.session else "")

    def _load(self, model: str) -> None:
        def take(listings: list[Listing]) -> None:
            names = [listing.model for listing in listings]
            self.listings = listings
            self._row_to_select = names.index(model) if model in names else 0

        def failed(error: KeypadError) -> None:
            self.error = str(error)

        self.host.run_in_background(lambda: list(list_profiles()), take, failed)

    @property
    def _selected(self) -> Listing:
        return self.listings[self.table.cursor_row]

    def update_body(self) -> None:
        row, self._row_to_select = self._row_to_select, None
        self.table.show(_COLUMNS, [listing.cells for listing in self.listings], row)
        if self.listings:
            listing = self._selected
            self.details.show(listing, listing.title, partial(_details, listing))
        else:
            text = plain(self.error, BAD) if self.error else plain("Loading…")
            self.details.show(text, "", text.copy)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "verify":
            return bool(self.host.session and self.host.session.data.target.live)
        if action == "set_aside":
            return bool(self.listings and self._selected.overlay)
        return action not in ("choose", "export", "import") or bool(self.listings)

    def action_choose(self) -> None:
        choose_card(self.host, self._selected)

    def action_verify(self) -> None:
        assert self.host.session
        verify_drive(self.host.session)

    def action_export(self) -> None:
        host, listing = self.host, self._selected
        shipped = bool(listing.overlay_error)

        def export(path: Path) -> None:
            def done(rows: int) -> None:
                remark = " Your overlay was left out." if shipped else ""
                text = f"Wrote {rows} parameters to {path.absolute()}.{remark}"
                show_message(host, "Exported", text)

            job = partial(export_table, listing.model, path, shipped=shipped)
            host.run_in_background(job, done, partial(show_failure, host))

        title = f"Export the parameters of the {listing.title} as CSV"
        choose_new_file(host, title, f"{listing.model}.csv", export, (".csv",))

    def action_import(self) -> None:
        host, listing = self.host, self._selected

        def show(path: Path) -> None:
            host.show(ImportScreen(host, path, listing.model, partial(self._load, listing.model)))

        title = f"Import corrections to the {listing.title}. You see them first"
        choose_file(host, title, show, (".csv", ".xlsx"))

    def action_set_aside(self) -> None:
        listing = self._selected
        text = f"The {listing.title} goes back to the shipped profile. Your file is kept."
        answers = [Answer("y", "Set it aside", partial(self._set_aside, listing))]
        self.host.show(Question(self.host, "Set the overlay aside?", text, answers, tone="warning"))

    def _set_aside(self, listing: Listing) -> None:
        try:
            kept = set_overlay_aside(find_model(listing.model))
        except KeypadError as error:
            show_failure(self.host, error)
            return
        self._load(listing.model)
        if kept:
            show_message(self.host, "Set aside", f"The overlay is kept as {kept}.")


def _details(listing: Listing) -> RenderableType:
    if listing.overlay_error:
        state = plain(listing.overlay_error + " Press x to set the overlay aside.", BAD)
    elif listing.overlay:
        state = plain(f"Your overlay wins over the shipped profile: {listing.overlay}")
    else:
        state = plain("As shipped. To correct it: export, edit in a spreadsheet, and import.")
    facts = {"Parameters": str(listing.parameters), "Cards": ", ".join(listing.cards)}
    return paragraphs(state, labelled(facts.items()))
