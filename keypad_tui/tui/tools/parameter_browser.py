"""A profile's parameters, to search and to read, with no drive or project open."""

from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.jobs.profiles.browse import Listing, default_text, details
from keypad_tui.model.codes import counted
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.values.names import search
from keypad_tui.tui.dialogs import TextPage, failure
from keypad_tui.tui.page import Hints
from keypad_tui.tui.picker import Item, Picker, SearchPage, matching
from keypad_tui.tui.text import (
    ACCENT,
    FAINT,
    SELECTED,
    Line,
    Span,
    columns,
    fit,
    labelled,
    wrap,
)

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp


def choose_card(shell: "KeypadApp", listing: Listing) -> None:
    def browse(card: str) -> None:
        shell.aside(
            partial(load_profile, listing.model, card, user_overlay=not listing.overlay_error),
            lambda profile: shell.show(ParameterBrowser(profile)),
            lambda error: shell.show(failure(error)),
        )

    titles = find_model(listing.model).cards
    cards = {UNKNOWN_CARD: "The drive alone", **{card: titles[card] for card in listing.cards}}
    about = "A card adds parameters, and gives some codes another meaning."
    items = [Item([title], partial(browse, card), about) for card, title in cards.items()]
    shell.show(Picker(f"{listing.title}: with which card?", matching(items)))


class ParameterBrowser(SearchPage):
    """Unlike a picker it lists every match, and stays open under the details."""

    def __init__(self, profile: Profile) -> None:
        super().__init__()
        self.profile = profile
        self._texts: dict[int, dict[str, str]] = {}  # by width, since there are hundreds
        self.narrow()

    def narrow(self) -> None:
        profile, query = self.profile, self.field.text.strip()
        self.found = search(profile, query) if query else list(profile.parameters.values())
        card = f" with {profile.card_title}" * (profile.card != UNKNOWN_CARD)
        self.heading = f"{profile.title}{card}: {counted(len(self.found), 'parameter')}"
        self.select(0)

    def count(self) -> int:
        return len(self.found)

    def _rows(self, width: int) -> dict[str, str]:
        if width not in self._texts:
            profile = self.profile
            rows = [
                (p.code + p.evidence.mark, p.title, default_text(profile, p))
                for p in profile.parameters.values()
            ]
            texts = (fit(text, width) for text in columns(rows, width))
            self._texts[width] = dict(zip(profile.parameters, texts, strict=True))
        return self._texts[width]

    def content(self, width: int) -> list[Line]:
        rows = self._rows(width - 2)
        return [
            [Span(f"▶ {rows[p.code]}", SELECTED) if i == self.index else Span(f"  {rows[p.code]}")]
            for i, p in enumerate(self.found)
        ] or wrap("Nothing matches.", width, first="  ")

    def pinned(self, width: int) -> list[Line]:
        return [
            *wrap(f"Code, name and default. {EVIDENCE_KEY}", width, FAINT),
            [Span("Find > ", ACCENT), *self.field.line(width - 7)],
        ]

    def hints(self) -> Hints:
        return [("Type", "to narrow"), ("↑↓", "Move"), ("Enter", "Details"), ("Esc", "Back")]

    def chosen(self) -> None:
        parameter = self.found[self.index]
        lines = partial(labelled, details(self.profile, parameter))
        self.shell.show(TextPage(parameter.label, lines))
