"""Each terminal with its function and live state. Those of a simulated drive can be switched."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from keypad_tui.jobs.wiring import EVIDENCE_REMARK, Row, remarks, terminal_codes, wiring_of
from keypad_tui.model.profile.choice_help import choice_help
from keypad_tui.panel.dashboard import Fact, motor_fact, source_facts
from keypad_tui.tui.screens.common.drive_page import DrivePage
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.table import Cells, Column, Table
from keypad_tui.tui.widgets.text import ACCENT, CAUTION, FAINT, GOOD, TextBlock, lines, plain_line

_COLUMNS = (
    Column("Terminal", 8),
    Column("Function", 26),
    Column("State", 9),
    Column("", 19),
    Column("Code", 6, grows=True),
)
_LABEL_WIDTH = 12


class TerminalsScreen(DrivePage):
    DEFAULT_CSS = """
    TerminalsScreen #sources { border-top: solid $border-blurred; padding: 0 1; }
    TerminalsScreen #remarks { padding: 0 1; }
    TerminalsScreen #about { display: none; height: 7; padding: 0 1; }
    TerminalsScreen #about { border: round $border-blurred; border-title-color: $foreground; }
    TerminalsScreen.-tall #about { display: block; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "switch", "Switch", priority=True),
        Binding("right", "turn(1)", "Raise", priority=True),
        Binding("left", "turn(-1)", "Lower", priority=True),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("o", "back", show=False),
    ]
    tab = "terminals"

    def __init__(self, session: DriveSession) -> None:
        super().__init__(session)
        connection = self.data.connection
        self._simulated = (
            connection.simulation.drive if connection and connection.simulation else None
        )
        self._wiring = wiring_of(self.data.values.current)
        self._table = Table(id="terminals", focusable=False)
        self._cursor = 0
        self._about = TextBlock(id="about")
        self._sources = TextBlock(id="sources")
        self._remarks = TextBlock(id="remarks")

    def compose_body(self) -> ComposeResult:
        yield from (self._table, self._about, self._sources, self._remarks)

    def update_body(self) -> None:
        values = self.data.values
        if self._wiring.state is not values.current:
            self._wiring = wiring_of(values.current)
        wiring, missing, stale = self._wiring, {*values.absent, *values.unreachable}, values.stale()
        self.heading = "Terminals (stale)" if stale else "Terminals"
        rows = wiring.rows()
        self._cursor = max(min(self._cursor, len(rows) - 1), 0)
        self._table.show(_COLUMNS, [_cells(row, stale=stale) for row in rows], self._cursor)
        if rows:
            self._about.show(self._explain(rows[self._cursor]), rows[self._cursor].name)
        facts = [*source_facts(self.data, wiring), motor_fact(self.data)]
        self._sources.show(lines(map(_fact, facts)))
        hint = EVIDENCE_REMARK
        if self._simulated:
            hint = "Simulated: Enter or a click switches an input. The arrows set a level."
        self._remarks.show(lines([*remarks(wiring, missing), plain_line(hint, FAINT)]))
        if self.is_active:
            live, settings = terminal_codes(wiring, missing)
            frequency = self.data.profile.roles.get("frequency")
            self.session.poller.watch(filter(None, [*live, frequency]), settings)

    def _explain(self, row: Row) -> Text:
        parameter = self.data.profile.parameters.get(row.code)
        if parameter is None:
            return plain_line("The profile has no code that sets this terminal.", FAINT)
        word = self.data.values.words.get(row.code)
        choice = "" if word is None else choice_help(self.data.profile, parameter, word)
        return lines([choice, f"{parameter.label}: {parameter.help}" if parameter.help else ""])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("switch", "turn"):
            return self._simulated is not None
        return super().check_action(action, parameters)

    def action_move(self, rows: int) -> None:
        self._cursor = max(min(self._cursor + rows, len(self._wiring.rows()) - 1), 0)

    def on_table_clicked(self, event: Table.Clicked) -> None:
        self._cursor = event.row
        self.action_switch()
        self.host.update_views()

    def action_switch(self) -> None:
        if self._simulated and (name := self._selected_input()):
            self._run(partial(self._simulated.step_terminal, name))

    def action_turn(self, steps: int) -> None:
        if self._simulated and (name := self._selected_input()):
            self._run(partial(self._simulated.step_terminal, name, steps))

    def _selected_input(self) -> str:
        names = [each.name for each in self._wiring.inputs]
        names += [each.name for each in self._wiring.analog]
        if self._cursor < len(names):
            return names[self._cursor]
        self.session.tell("The drive itself switches its outputs. Choose an input.")
        return ""

    def _run(self, change: Callable[[], None]) -> None:
        self.session.poller.run(change, lambda _: None, self.session.report_error)


def _cells(row: Row, *, stale: bool) -> Cells:
    style = FAINT if stale else CAUTION if row.blocks else f"bold {GOOD}" if row.on else ""
    return [
        plain_line(row.name),
        plain_line(row.function),
        plain_line(row.state, style),
        plain_line(row.remark, CAUTION if row.blocks and not stale else FAINT),
        plain_line(row.code, FAINT),
    ]


def _fact(fact: Fact) -> Text:
    label = fact.label.ljust(_LABEL_WIDTH), ACCENT
    return Text.assemble(label, plain_line(fact.text, CAUTION if fact.blocks else ""))
