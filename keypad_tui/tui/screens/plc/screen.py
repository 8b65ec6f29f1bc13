"""Each cyclic word with its live value. A simulated drive has a pretend PLC to switch."""

import time
from collections.abc import Iterator
from functools import partial
from typing import ClassVar

from rich.console import Group
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Size
from textual.widgets import Static

from keypad_tui.drives.cyclic import Direction
from keypad_tui.jobs.cyclic.exchange import Exchange, Seen, SeenWord
from keypad_tui.jobs.cyclic.reading import CyclicReader
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.profile.profile import NO_CARD
from keypad_tui.tui.screens.common.drive_page import DrivePage
from keypad_tui.tui.screens.plc.bits import bit_rows
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.table import Cells, Column, Table
from keypad_tui.tui.widgets.text import CAUTION, FAINT, TextBlock, labelled, lines, plain_line

_WAYS = {Direction.TO_DRIVE: "To drive", Direction.TO_PLC: "To PLC"}
_WIDE = 110
_MARGINS = 6
_PAUSE = 0.3  # between readings, which leaves the line to the keep-alive and to STOP


class PlcScreen(DrivePage):
    """In a low window the words give way first, and then the bits. What to do next stays."""

    DEFAULT_CSS = """
    PlcScreen #about, PlcScreen #facts { padding: 0 1; border-top: solid $border-blurred; }
    PlcScreen #about { border-title-color: $foreground; }
    PlcScreen #facts { dock: bottom; }
    PlcScreen #words { min-height: 3; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "set_up", "Set up"),
        Binding("1", "order('forward')", "PLC fwd"),
        Binding("2", "order('reverse')", "Rev"),
        Binding("3", "order('stop')", "Stop"),
        Binding("4", "order('reset')", "Reset"),
        Binding("0", "order('off')", "Off"),
        Binding("n", "next_module", "Other layout"),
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
        drive = connection.simulation.drive if connection.simulation else None
        self._pretend_plc = drive.plc if drive and drive.profile.card != NO_CARD else None
        self._reader = CyclicReader(connection)
        self._exchange: Exchange | None = None
        self._error = ""
        self._reading = False
        self._read_at = 0.0
        self._cursor = 0
        self._table = Table(id="words", focusable=False)
        self._about = TextBlock(id="about")
        self._facts = Static(id="facts")
        self._shown_facts: tuple[list[tuple[str, Text]], Text] | None = None

    def compose_body(self) -> ComposeResult:
        yield from (self._table, self._about, self._facts)

    def update_body(self) -> None:
        self._read_when_due()
        stale = bool(self._error) or self.data.values.stale()
        module = self._exchange.module if self._exchange else ""
        self.heading = "PLC words (stale)" if stale else "PLC words"
        self.heading += f" · {module} is assumed" if module else ""
        messages = self._exchange.messages if self._exchange else []
        words = [(message, word) for message in messages for word in message.words]
        self._cursor = max(min(self._cursor, len(words) - 1), 0)
        wide = self.size.width >= _WIDE
        rows = [_cells(each.direction, word, stale=stale, wide=wide) for each, word in words]
        self._table.show(_columns([word for _, word in words], wide=wide), rows, self._cursor)
        self._table.display = bool(words)
        if words:
            message, word = words[self._cursor]
            self._about.show_or_hide(self._explain(word, stale=stale), message.heading)
        else:
            self._about.show_or_hide("")
        facts = list(self._fact_rows(stale=stale)), lines(self._remarks(stale=stale))
        if facts != self._shown_facts:
            self._shown_facts = fact_rows, remarks = facts
            self._facts.update(Group(labelled(fact_rows), *filter(None, [remarks])))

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
        how, scale = f"{word.how[0].upper()}{word.how[1:]}", word.word.scale.rstrip(".")
        source = "" if word.word.source == word.origin else word.word.source
        if scale and word.seen is Seen.DERIVED:
            scale = f"In the card's word: {scale}"
        summary = plain_line(". ".join(filter(None, (how, source, scale))) + ".", FAINT)
        room = Size(self.size.width - _MARGINS, 16 if self.has_class("-tall") else 6)
        return lines([summary, *bit_rows(word.bits, room, stale=stale)])

    def _fact_rows(self, *, stale: bool) -> Iterator[tuple[str, Text]]:
        if self._exchange and not stale:
            for label, text in self._exchange.facts:
                alarming = label == "Warning" or (label == "Motor" and self._exchange.tripped)
                yield label, plain_line(text, CAUTION if alarming else "")
        if plc := self._pretend_plc:
            sent = " ".join(f"0x{word:04X}" for word in plc.sent[:4])
            text = f"{plc.order}, sends {sent}" if sent else str(plc.order)
            idle = not (plc.on or self.session.run_keys.armed)
            hint = ". Press s to set the drive up for it, then 1 to run." if idle else ""
            yield "Pretend PLC", plain_line(text) + plain_line(hint, FAINT)

    def _remarks(self, *, stale: bool) -> Iterator[Text]:
        if self._error:
            yield plain_line(self._error, CAUTION)
        elif self._exchange is None:
            yield plain_line("Reading the words…", FAINT)
        if (exchange := self._exchange) and not stale:
            tall = self.has_class("-tall")
            notes = [*exchange.all_notes, *exchange.legend] if tall else exchange.notes
            style = FAINT if exchange.messages else CAUTION
            yield from (plain_line(note, style) for note in notes)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("order", "set_up"):
            # Arming holds the command source, and a PLC's run command would undo its STOP.
            return self._pretend_plc is not None and not self.session.run_keys.armed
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
        if self._pretend_plc:
            switch = partial(self._pretend_plc.switch, order)
            self.session.poller.run(switch, lambda _: None, self.session.report_error)
            self._read_at = 0.0

    def action_set_up(self) -> None:
        def done(_: None) -> None:
            self._reader.forget_layout()
            self.session.poller.read_everything()

        if self._pretend_plc:
            self.session.poller.run(self._pretend_plc.set_up_drive, done, self.session.report_error)


def _columns(words: list[SeenWord], *, wide: bool) -> tuple[Column, ...]:
    """No width follows a value, so the columns hold still while the motor moves."""
    longest = max((len(word.word.name) for word in words), default=0)
    return (
        Column("Way", 8),
        Column("Word", 6 if any(word.address for word in words) else 4, right=True),
        Column("Meaning", min(max(longest, 7) + 1, 30 if wide else 22)),
        Column("Hex", 7),
        Column("Value", 12, grows=True),
        Column("Seen", 36 if wide else 8),
        Column("", 1),
    )


def _cells(direction: Direction, word: SeenWord, *, stale: bool, wide: bool) -> Cells:
    faint = stale or word.seen in (Seen.NO, Seen.UNUSED)
    return [
        plain_line(_WAYS[direction]),
        plain_line(word.place or "-"),
        plain_line(word.word.name),
        plain_line(word.raw_text, FAINT if faint else ""),
        plain_line(word.text, FAINT if faint else "bold"),
        plain_line(word.how if wide and word.seen is not Seen.NO else word.seen, FAINT),
        plain_line(word.word.evidence.mark, FAINT),
    ]
