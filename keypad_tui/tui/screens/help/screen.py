"""All about the selected code, then the keys and the marks."""

from collections.abc import Sequence

from rich.console import Group, RenderableType

from keypad_tui.panel.explain import explain
from keypad_tui.tui.screens.common.page import TextPage
from keypad_tui.tui.screens.keypad.side_texts import current_notice
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.text import LEVEL_STYLES, STRONG, labelled, lines, plain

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
    ("*", "The value is staged, and not written yet"),
    ("stale", "The link is lost or busy, or the value has not been read again since"),
    ("( )", "The value is a default that the project does not set"),
    ("~", "In the last column: the code is partly confirmed by a manual"),
    ("?", "In the last column: no manual confirms it. Check it on the drive's own keypad"),
    ("D, C", "On the display: the default, and the current value"),
)


def show_help(session: DriveSession, other_keys: Sequence[tuple[str, str]]) -> None:
    title, paragraphs = explain(session.panel)
    parts: list[RenderableType] = [lines(paragraphs)]
    if notice := current_notice(session.panel):
        parts.insert(0, plain(notice.message + "\n", LEVEL_STYLES[notice.level]))
    for heading, rows in (
        ("The keypad", _KEYPAD_KEYS),
        ("More keys", other_keys),
        ("Marks", _MARKS),
    ):
        parts += [plain(f"\n{heading}", STRONG), labelled(rows)]
    session.host.show(TextPage(session.host, f"Help: {title}", lambda: Group(*parts)))
