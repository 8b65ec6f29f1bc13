"""The parameter tables: browse one, export it, import corrections, and test it on a drive."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.jobs.profiles.browse import LISTING_HEAD, Listing, list_profiles
from keypad_tui.jobs.profiles.exchange import export_table
from keypad_tui.jobs.profiles.overlay import set_overlay_aside
from keypad_tui.jobs.profiles.verify import Verification, verify
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.tui.dialogs import Answer, Question, TextPage, failure, message
from keypad_tui.tui.page import Hints
from keypad_tui.tui.paths import as_path, ask_new_file, ask_path
from keypad_tui.tui.text import (
    BAD,
    GOOD,
    HEAD,
    PLAIN,
    STAGED,
    STRONG,
    Line,
    Span,
    paragraphs,
    spaced,
    wrap,
)
from keypad_tui.tui.tools.blocks import BlockPage, table, table_rows
from keypad_tui.tui.tools.import_screen import ImportScreen
from keypad_tui.tui.tools.parameter_browser import choose_card

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp
    from keypad_tui.tui.bench import Bench


def show_profiles(shell: "KeypadApp") -> None:
    shell.show(ProfilesScreen(shell))


def show_own_profile(bench: "Bench") -> None:
    show_profiles(bench.shell)


def verify_drive(bench: "Bench") -> None:
    connection = bench.desk.connection
    assert connection
    bench.work(
        "Verify the profile",
        "Reading the whole drive. Nothing is written.",
        partial(verify, connection),
        lambda found: bench.shell.show(
            TextPage("The drive against its profile", partial(_verification_lines, found))
        ),
    )


def _verification_lines(found: Verification, width: int) -> list[Line]:
    parts = [
        wrap(found.summary, width, BAD if found.differences else f"{STRONG} {GOOD}"),
        *(table(rows, width) for rows in found.tables),
        paragraphs([found.absent_text], width),
        paragraphs(found.gaps, width, STAGED),
    ]
    return spaced(*parts)


class ProfilesScreen(BlockPage):
    heading = "Profiles, and how many parameters a manual confirms"

    def __init__(self, shell: "KeypadApp") -> None:
        super().__init__()
        self.listings: list[Listing] = []
        self.error = ""
        self._reload(shell, shell.bench.desk.profile.model if shell.bench else "")

    def _reload(self, shell: "KeypadApp", model: str) -> None:
        def take(listings: list[Listing]) -> None:
            self.listings = listings
            self.select(next((i for i, each in enumerate(listings) if each.model == model), 0))

        shell.aside(lambda: list(list_profiles()), take, lambda e: setattr(self, "error", str(e)))

    def count(self) -> int:
        return len(self.listings)

    def parts(self, width: int) -> tuple[list[Line], list[list[Line]], list[Line]]:
        if not self.listings:
            return wrap(self.error, width, BAD) if self.error else wrap("Loading…", width), [], []
        head, *texts = table_rows([LISTING_HEAD, *(e.cells for e in self.listings)], width - 2)
        blocks = [self.marked(index, lines, width, PLAIN) for index, lines in enumerate(texts)]
        return [[Span("  "), Span(line, HEAD)] for line in head], blocks, []

    def pinned(self, width: int) -> list[Line]:
        if not self.listings:
            return []
        listing = self.listings[self.index]
        if listing.overlay_error:
            return wrap(f"{listing.overlay_error} Press x to set the overlay aside.", width, BAD)
        if listing.overlay:
            return wrap(f"Your overlay wins over the shipped profile: {listing.overlay}", width)
        return wrap("As shipped. To correct it: export, edit in a spreadsheet, and import.", width)

    @property
    def _live_bench(self) -> "Bench | None":
        bench = self.shell.bench
        return bench if bench and bench.desk.target.live else None

    def hints(self) -> Hints:
        if not self.listings:
            return [("Esc", "Back")]
        return [
            ("Enter", "Browse"),
            ("e", "Export"),
            ("i", "Import"),
            *[("v", "Verify drive")] * bool(self._live_bench),
            *[("x", "Set aside")] * bool(self.listings[self.index].overlay),
            ("Esc", "Back"),
        ]

    def chosen(self) -> None:
        choose_card(self.shell, self.listings[self.index])

    def pressed(self, key: str, character: str) -> None:
        shell, listing = self.shell, self.listings[self.index] if self.listings else None
        if listing and key == "e":
            text = f"Save the parameters of the {listing.title} as CSV:"
            export = partial(self._export, listing)
            ask_new_file(shell, "Export", text, f"{listing.model}.csv", export)
        elif listing and key == "i":
            text = f"A CSV file with corrections to the {listing.title}. You see them first:"
            ask_path(shell, "Import", text, partial(self._import, listing), f"{listing.model}.csv")
        elif listing and listing.overlay and key == "x":
            text = f"The {listing.title} goes back to the shipped profile. Your file is kept."
            answer = Answer("y", "Set it aside", partial(self._set_aside, listing))
            shell.show(Question("Set the overlay aside?", text, [answer], style=STAGED))
        elif key == "v" and (bench := self._live_bench):
            verify_drive(bench)
        else:
            super().pressed(key, character)

    def _export(self, listing: Listing, path: Path) -> None:
        shell, shipped = self.shell, bool(listing.overlay_error)

        def done(rows: int) -> None:
            text = f"Wrote {rows} parameters to {path.absolute()}."
            shell.show(message("Exported", text + " Your overlay was left out." * shipped))

        job = partial(export_table, listing.model, path, shipped=shipped)
        shell.aside(job, done, lambda error: shell.show(failure(error)))

    def _import(self, listing: Listing, typed: str) -> None:
        shell = self.shell
        reload = partial(self._reload, shell, listing.model)
        shell.show(ImportScreen(shell, as_path(typed), listing.model, reload))

    def _set_aside(self, listing: Listing) -> None:
        try:
            kept = set_overlay_aside(find_model(listing.model))
        except KeypadError as error:
            self.shell.show(failure(error))
            return
        self._reload(self.shell, listing.model)
        if kept:
            self.shell.show(message("Set aside", f"The overlay is kept as {kept}."))
