"""MON mode beside the keypad: a large frequency, the load, and where the commands come from."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalGroup
from textual.widgets import Digits

from keypad_tui.panel.dashboard import Dashboard, Fact, Gauge
from keypad_tui.tui.widgets.text import (
    ACCENT,
    BAD,
    CAUTION,
    FAINT,
    GOOD,
    STRONG,
    TextBlock,
    lines,
    plain_line,
)

_LABEL_WIDTH = 11
_GAUGE_TEXT_WIDTH = 18


class DashboardView(VerticalGroup):
    DEFAULT_CSS = """
    DashboardView > * { border: round $border-blurred; padding: 0 1; }
    DashboardView > * { border-title-color: $foreground; border-title-style: bold; }
    DashboardView Digits { width: auto; min-width: 14; }
    DashboardView #plain-frequency { width: auto; padding: 1 0; text-style: bold; }
    DashboardView #unit { width: 1fr; height: 3; padding-left: 1; }
    DashboardView #gauges { text-wrap: nowrap; }
    DashboardView.-running #motor { border: round $success; border-title-color: $success; }
    DashboardView.-running Digits { color: $success; }
    DashboardView.-tripped #motor { border: round $error; border-title-color: $error; }
    DashboardView.-tripped Digits { color: $error; }
    DashboardView.-stale Digits, DashboardView.-stale TextBlock { text-style: dim; }
    """

    def __init__(self, *, large_digits: bool) -> None:
        super().__init__(id="dashboard")
        self._motor = VerticalGroup(id="motor")
        self._frequency = Digits() if large_digits else TextBlock(id="plain-frequency")
        self._unit = TextBlock(id="unit")
        self._gauges = TextBlock(id="gauges")
        self._facts = TextBlock(id="facts")

    def compose(self) -> ComposeResult:
        with self._motor:
            yield HorizontalGroup(self._frequency, self._unit)
            yield self._gauges
        yield self._facts

    def show(self, board: Dashboard, *, running: bool, tripped: bool, stale: bool) -> None:
        self.set_class(running and not stale, "-running")
        self.set_class(tripped, "-tripped")
        self.set_class(stale, "-stale")
        if self._motor.border_title != board.state:
            self._motor.border_title = board.state
        if isinstance(self._frequency, TextBlock):
            self._frequency.show(board.frequency)
        elif self._frequency.value != board.frequency:
            self._frequency.update(board.frequency)
        wanted = f"   set {board.set_frequency}" if board.set_frequency else ""
        self._unit.show(Text.assemble("\n", (board.unit, STRONG), (wanted, FAINT)))
        width = max((self.size.width or 48) - 4 - _LABEL_WIDTH - _GAUGE_TEXT_WIDTH, 4)
        self._gauges.show(lines(_gauge(gauge, width) for gauge in board.gauges))
        self._facts.show(lines(map(_fact, board.facts)), board.question)


def _gauge(gauge: Gauge, width: int) -> Text:
    label = gauge.label.ljust(_LABEL_WIDTH), ACCENT
    if gauge.fraction is None:
        return Text.assemble(label, gauge.text)
    filled = round(width * max(min(gauge.fraction, 1), 0))
    bar = "█" * filled, BAD if gauge.fraction > 1 else GOOD
    return Text.assemble(label, bar, ("░" * (width - filled), FAINT), f" {gauge.text}")


def _fact(fact: Fact) -> Text:
    label = fact.label.ljust(_LABEL_WIDTH), ACCENT
    return Text.assemble(label, plain_line(fact.text, CAUTION if fact.blocks else ""))
