"""Help: all about the selected code, then the keys and the marks."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from keypad_tui.model.problems import Level, Problem
from keypad_tui.panel.explain import explain
from keypad_tui.tui.dialogs import TextPage
from keypad_tui.tui.text import LEVELS, Line, labelled, section, wrap

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

_KEYPAD_KEYS = (
    ("m, Tab", "MODE: steps through MON, PAR, U&M, TRP and CNF"),
    ("Enter", "PROG/ENT: edits the code, and then stages the value"),
    ("Esc", "ESC: cancels an edit, goes to the first code, and then to MON"),
    ("↑ ↓", "The code, or the digit being edited. PgUp, PgDn, Home and End work too"),
    ("← →", "The group, or which digit"),
    ("0 to 9", "Jump Code in a list, and a new value in an edit"),
    ("x", "MULTI: adds the code to your own list, U&M, or takes it out"),
    ("f, r", "FWD and REV, once armed"),
    ("Space", "STOP/RESET. Armed, it stops from every screen. It is no emergency stop"),
)
_MARKS = (
    ("*", "Staged, and not written yet"),
    ("!", "Stale: the link is lost or busy, or this has not been read again since"),
    ("( )", "A default that the project does not set"),
    ("~", "Partly confirmed by a manual"),
    ("?", "Not confirmed by a manual. Check it against the drive's own keypad"),
    ("D, C", "The default, and the current value"),
)


def show_help(bench: "Bench", other_keys: Sequence[tuple[str, str]]) -> None:
    title, paragraphs = explain(bench.panel)
    notice = bench.panel.notice
    if not notice and bench.desk.link_error:
        notice = Problem(Level.ERROR, bench.desk.link_error)

    def lines(width: int) -> list[Line]:
        told = [*wrap(notice.message, width, LEVELS[notice.level]), []] if notice else []
        return [
            *told,
            *(line for paragraph in paragraphs for line in wrap(paragraph, width)),
            *(*section("The keypad"), *labelled(_KEYPAD_KEYS, width)),
            *(*section("More keys"), *labelled(other_keys, width)),
            *(*section("Marks"), *labelled(_MARKS, width)),
        ]

    bench.shell.show(TextPage(f"Help: {title}", lines))
