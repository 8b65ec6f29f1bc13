"""The top line of every screen: what is open, whether it is real, and how the link is."""

from typing import TYPE_CHECKING

from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD
from keypad_tui.panel.desk import Desk
from keypad_tui.tui.text import BAD, GOOD, PLAIN, STAGED, STRONG, Line, Span, fit, tail, width_of
from keypad_tui.version import __version__

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

_BADGES = {
    "LIVE": "bold reverse green",
    "SIMULATED": "bold reverse cyan",
    "OFFLINE": "bold reverse",
}
ARMED = "bold reverse red"
_LEAST_FOR_TARGET = 24


def header_line(shell: "KeypadApp", width: int) -> Line:
    bench = shell.bench
    if bench is None:
        return [Span(" keypad ", "bold reverse"), Span(f" {__version__}  nothing is open")]
    desk = bench.desk
    right = _health(desk, stopping=bench.runner.run_keys.stopping)
    if bench.runner.run_keys.stop_unanswered:
        right = [Span(" NO ANSWER TO STOP ", f"{BAD} reverse")]
    left = [Span(f" {desk.kind} ", _BADGES[desk.kind]), Span(" ")]
    if desk.target.read_only:
        left.append(Span("read-only ", STRONG))
    if desk.pending.mark:
        left += [Span(f" {desk.pending.mark} ", f"{STAGED} reverse"), Span(" ")]
    if bench.runner.run_keys.armed:
        text = f" ARMED: Space stops.  {desk.kind}  "
        room = width - len(text) - width_of(right)
        rest = "".join(span.text for span in right)
        return [Span(text + fit(tail(_label(desk), room), room) + rest, ARMED)]
    room = width - width_of(left + right)
    label = _label(desk)
    about = _about(desk)
    # An address that lacks its first digits would read as another drive's.
    least = len(label) if desk.connection else min(len(label), _LEAST_FOR_TARGET)
    while about and least + len(" · ".join(about)) + 3 > room:
        about.pop(0)
    description = f"  {' · '.join(about)}" if about else ""
    label = tail(label, room - len(description) - 1)
    middle = [Span(label, STRONG), Span(description)]
    return [*left, *middle, Span(" " * (room - width_of(middle))), *right]


def _label(desk: Desk) -> str:
    if desk.connection and desk.connection.simulation:
        return f"sim://{desk.connection.address.target}"
    return desk.target.label


def _about(desk: Desk) -> list[str]:
    """The first parts give way on a narrow screen."""
    profile = desk.profile
    if isinstance(desk.target, ProjectTarget):
        detail = desk.target.project.name
    else:
        size = desk.connection.drive.identity.size if desk.connection else ""
        detail = size if size.endswith("kW") else ""  # a bare size code tells nobody anything
    card = {NO_CARD: "no card", UNKNOWN_CARD: "card unknown"}.get(profile.card, profile.card_title)
    return list(filter(None, (detail, profile.title, card)))


def _health(desk: Desk, *, stopping: bool) -> Line:
    if desk.connection is None:
        return []
    if desk.link_error:
        return [Span(" LINK LOST: values stale ", f"{BAD} reverse")]
    if desk.late:
        return [Span(" LINK BUSY: values stale ", f"{STAGED} reverse")]
    traffic = desk.connection.traffic
    failures = traffic.timeouts + traffic.garbled
    trips = [trip for trip in desk.trips if not trip.warning]
    line = [Span(" TRIPPED ", f"{BAD} reverse")] if trips else []
    if desk.status and desk.status.running:
        line.append(Span(" RUNNING, STOP sent " if stopping else " RUNNING ", STRONG))
    line.append(Span(" link ok", GOOD))
    return [
        *line,
        Span(f", {failures} missed " if failures else " ", STAGED if failures else PLAIN),
    ]
