"""Each cyclic word with its live value. A simulated drive has a pretend PLC to switch."""

import time
from collections.abc import Iterator
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from keypad_tui.drives.cyclic import Direction
from keypad_tui.jobs.cyclic.exchange import LEGEND, Bit, Exchange, Seen, SeenWord
from keypad_tui.jobs.cyclic.reading import CyclicReader
from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.screens.common.drive_page import DrivePage
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.table import Cells, Column, Table
from keypad_tui.tui.widgets.text import ACCENT, CAUTION, FAINT, GOOD, TextBlock, lines, plain_line

_COLUMNS = (
    Column("Way", 8),
    Column("Word", 4, right=True),
    Column("Meaning", 20),
    Column("Hex", 6),
    Column("Value", 22),
    Column("Seen", 8, grows=True),
)
_WAYS = {Direction.TO_DRIVE: "To drive", Direction.TO_PLC: "To PLC"}
_LABEL_WIDTH = 12
_BIT_WIDTH = 37
_WIDE = 110
_PAUSE = 0.3  # between readings, which leaves the line to the keep-alive and to STOP


class PlcScreen(DrivePage):
    DEFAULT_CSS = """
    PlcScreen #words { min-height: 5; }
    PlcScreen #about { padding: 0 1; border-top: solid $border-blurred; }
    PlcScreen #about { border-title-color: $foreground; }
    PlcScreen #facts { border-top: solid $border-blurred; padding: 0 1; }
    PlcScreen #legend { display: none; padding: 0 1; }
    PlcScreen.-tall #legend { display: block; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("1", "order('forward')", "PLC fwd"),
        Binding("2", "order('reverse')", "Rev"),
        Binding("3", "order('stop')", "Stop"),
        Binding("4", "order('reset')", "Reset"),
        Binding("0", "order('off')", "Off"),
        Binding("n", "next_module", "Module"),
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("p", "back", show=False),
    ]
    tab = "plc"

    def __init__(self, session: DriveSession) -> None:
        super().__init__(session)
        connection = self.data.connection
        assert connection
        self._plc = connection.simulation.drive.plc if connection.simulation else None
        self._reader = CyclicReader(connection)
        self._exchange: Exchange | None = None
        self._error = ""
        self._reading = False
        self._read_at = 0.0
        self._cursor = 0
        self._table = Table(id="words", focusable=False)
        self._about = TextBlock(id="about")
        self._facts = TextBlock(id="facts")

    def compose_body(self) -> ComposeResult:
        yield from (self._table, self._about, self._facts)
        yield TextBlock(plain_line(LEGEND, FAINT), id="legend")

    def update_body(self) -> None:
        self._read_when_due()
        stale = bool(self._error) or self.data.values.stale()
        self.heading = "PLC words (stale)" if stale else "PLC words"
        messages = self._exchange.messages if self._exchange else []
        words = [(message, word) for message in messages for word in message.words]
        self._cursor = max(min(self._cursor, len(words) - 1), 0)
        wide = self.size.width >= _WIDE
        rows = [_cells(each.direction, word, stale=stale, wide=wide) for each, word in words]
        self._table.show(_COLUMNS, rows, self._cursor)
        if words:
            message, word = words[self._cursor]
            self._about.show_or_hide(self._explain(word, stale=stale), message.heading)
        else:
            self._about.show_or_hide("")
        self._facts.show(lines(self._fact_lines(stale=stale)))

    def _read_when_due(self) -> None:
        """Each poll of the drive updates the screen, and so leads here."""
        due = not self._reading and time.monotonic() >= self._read_at
        if due and self.is_active and not self.data.values.link_error:
            self._reading, poller = True, self.session.poller
            poller.watch((), ())
            read = partial(self._reader.read, poller.progress(lambda *_: None))
            poller.run(read, self._take, self._fail)

    def _take(self, exchange: Exchange) -> None:
        self._exchange, self._error = exchange, ""
        self._reading, self._read_at = False, time.monotonic() + _PAUSE

    def _fail(self, error: KeypadError) -> None:
        self._error = str(error)
        self._reading, self._read_at = False, time.monotonic() + _PAUSE

    def _explain(self, word: SeenWord, *, stale: bool) -> Text:
        parts = (f"{word.how[0].upper()}{word.how[1:]}", word.word.source)
        scale = word.word.scale if word.seen is not Seen.DERIVED else ""
        summary = plain_line(". ".join(filter(None, (*parts, scale.rstrip(".")))) + ".", FAINT)
        bits = [_bit(bit, stale=stale) for bit in word.bits]
        across = max((self.size.width - 2) // _BIT_WIDTH, 1)
        down = -(-len(bits) // across)
        return lines([summary, *(Text().join(bits[row::down]) for row in range(down))])

    def _fact_lines(self, *, stale: bool) -> Iterator[Text]:
        if self._error:
            yield plain_line(self._error, CAUTION)
        elif self._exchange is None:
            yield plain_line("Reading the words…", FAINT)
        if self._exchange and not stale:
            yield from (_fact(label, text) for label, text in self._exchange.facts)
            yield from (plain_line(note, FAINT) for note in self._exchange.notes)
        if plc := self._plc:
            sent = " ".join(f"0x{word:04X}" for word in plc.sent[:4])
            text = f"{plc.order}, sends {sent}" if sent else f"{plc.order}; keys 1 to 4 switch it"
            yield _fact("Pretend PLC", text)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "order":
            return self._plc is not None
        if action == "next_module":
            return bool(self._reader.modules)
        return super().check_action(action, parameters)

    def action_move(self, rows: int) -> None:
        self._cursor += rows

    def on_table_clicked(self, event: Table.Clicked) -> None:
        self._cursor = event.row
        self.host.update_views()

    def action_next_module(self) -> None:
        modules = self._reader.modules
        self._reader.module = modules[(modules.index(self._reader.module) + 1) % len(modules)]
        self._read_at = 0.0

    def action_order(self, order: str) -> None:
        if self._plc:
            switch = partial(self._plc.switch, order)
            self.session.poller.run(switch, lambda _: None, self.session.report_error)
            self._read_at = 0.0


def _cells(direction: Direction, word: SeenWord, *, stale: bool, wide: bool) -> Cells:
    faint = stale or word.seen in (Seen.NO, Seen.UNUSED)
    return [
        plain_line(_WAYS[direction]),
        plain_line(str(word.position or "-")),
        plain_line(word.name),
        plain_line(word.raw_text, FAINT if faint else ""),
        plain_line(word.text, FAINT if faint else "bold"),
        plain_line(word.how if wide else word.seen, FAINT),
    ]


def _bit(bit: Bit, *, stale: bool) -> Text:
    style = FAINT if stale or bit.on is None else f"bold {GOOD}" if bit.on else ""
    text = plain_line(f"{bit.number:>2} [{bit.digit}] {bit.name}", style)
    text.truncate(_BIT_WIDTH - 1, overflow="ellipsis", pad=True)
    return text + " "


def _fact(label: str, text: str) -> Text:
    return Text.assemble((label.ljust(_LABEL_WIDTH), ACCENT), plain_line(text))
