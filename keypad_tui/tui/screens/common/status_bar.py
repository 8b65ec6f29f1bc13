"""The top line of every screen: what is open, whether it is real, and how the link is."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rich.text import Text

from keypad_tui.tui.widgets.text import BAD, CAUTION, GOOD, STRONG, plain_line, tail
from keypad_tui.version import __version__

if TYPE_CHECKING:
    from keypad_tui.panel.target_data import TargetData
    from keypad_tui.tui.session import DriveSession

KIND_STYLES = {"LIVE": "green", "SIMULATED": "cyan", "OFFLINE": ""}
_SHORTEST_PATH = 24


def badge(text: str, colour: str) -> Text:
    return Text.assemble((f" {text} ", f"bold reverse {colour}"))


def status_line(left: Text, label: str, details: list[str], right: Text, width: int) -> Text:
    """The details give way on a narrow screen, the first of them first."""
    room = width - left.cell_len - right.cell_len - 2
    # An address that lacks its first digits would read as another drive's.
    least = len(label) if "://" in label else min(len(label), _SHORTEST_PATH)
    while details and least + plain_line(" · ".join(details)).cell_len + 3 > room:
        details = details[1:]
    about = plain_line("".join(f" · {detail}" for detail in details))
    middle = Text.assemble(" ", (tail(label, room - about.cell_len), STRONG), about)
    middle.truncate(max(room + 2, 0), pad=True)
    return Text.assemble(left, middle, right)


def idle_line() -> Text:
    return Text.assemble(badge("keypad", "cyan"), f" {__version__} · nothing is open")


def session_line(session: DriveSession, width: int) -> Text:
    data, run_keys = session.data, session.run_keys
    left = badge(data.kind, KIND_STYLES[data.kind])
    if data.target.read_only:
        left.append(" read-only", STRONG)
    if data.pending.mark:
        left = Text.assemble(left, " ", badge(data.pending.mark, CAUTION))
    if run_keys.armed:
        left = Text.assemble(badge("ARMED: Space stops", "red"), left)
    right = _health(data, stopping=run_keys.stopping)
    if run_keys.stop_unanswered:
        right = badge("NO ANSWER TO STOP", "red")
    return status_line(left, _label(data), _details(data), right, width)


def _label(data: TargetData) -> str:
    if data.connection and data.connection.simulation:
        return f"sim://{data.connection.address.target}"
    return data.target.label


def _details(data: TargetData) -> list[str]:
    from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD

    profile = data.profile
    if data.target.file:
        detail = data.target.file.project.name
    else:
        size = data.connection.drive.identity.size if data.connection else ""
        detail = size if size.endswith("kW") else ""  # a bare size code tells nobody anything
    card = {NO_CARD: "no card", UNKNOWN_CARD: "card unknown"}.get(profile.card, profile.card_title)
    return list(filter(None, (detail, profile.title, card)))


def _health(data: TargetData, *, stopping: bool) -> Text:
    values = data.values
    if data.connection is None:
        return Text()
    if values.link_error:
        return badge("LINK LOST: values stale", "red")
    if values.late:
        return badge("LINK BUSY: values stale", CAUTION)
    line = Text()
    if values.tripped:
        line.append(" TRIPPED ", f"{BAD} reverse")
    if values.running:
        line.append(" RUNNING, STOP sent " if stopping else " RUNNING ", STRONG)
    line.append(" link ok", GOOD)
    traffic = data.connection.traffic
    if missed := traffic.timeouts + traffic.garbled:
        line.append(f", {missed} missed", CAUTION)
    return line.append(" ")
