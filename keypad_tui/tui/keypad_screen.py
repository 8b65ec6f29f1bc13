"""The main screen: the keypad, and beside it what the real one cannot show."""

import time
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.timer import Timer

from keypad_tui.drives.drive import Command
from keypad_tui.panel.editors import ListEditor
from keypad_tui.panel.keys import Key
from keypad_tui.panel.lcd import lcd_lines
from keypad_tui.panel.panel import Mode
from keypad_tui.tui import actions
from keypad_tui.tui.keypad_view import COMPACT, ROOMY, Shape, draw_keypad
from keypad_tui.tui.lines import Lines
from keypad_tui.tui.motor_flow import start, stop_or_reset
from keypad_tui.tui.page import Hints, Page
from keypad_tui.tui.plot import draw_trend
from keypad_tui.tui.requests import run_request
from keypad_tui.tui.side_views import draw_help, draw_staged
from keypad_tui.tui.table_view import HEAD_LINES, draw_table, page_of, tab_at
from keypad_tui.tui.text import Line

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

_LETTERS = {"m": Key.MODE, "x": Key.MULTI, "f": Key.FWD, "r": Key.REV, " ": Key.STOP}
_NAMED = {key.value: key for key in Key if key not in _LETTERS.values()} | {"tab": Key.MODE}
_LIT_SECONDS = 0.15
_TYPING_PAUSE = 1.5
_LINES_PER_STRIP = 3
_WHOLE_FROM = (80, 24)
_ROOMY_FROM = (100, 30)


class KeypadScreen(Page):
    def __init__(self, bench: "Bench") -> None:
        super().__init__()
        self.bench = bench
        self.panel = bench.panel
        self.lit: Key | None = None
        self._unlight: Timer | None = None
        self._table_height = 12
        self._typing_until = 0.0

    def compose_body(self) -> ComposeResult:
        panel = self.panel
        with Horizontal(id="desk"):
            with Vertical(id="left"):
                yield Lines(self._draw_keypad, id="keypad", on_click=self._key_clicked)
                yield Lines(lambda *size: draw_staged(panel.desk, *size), id="staged")
            with Vertical(id="right"):
                yield Lines(self._draw_table, id="table", on_click=self._table_clicked)
                yield Lines(lambda *size: draw_help(panel, *size), id="help")

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        self.set_class(width >= _ROOMY_FROM[0] and height >= _ROOMY_FROM[1], "roomy")

    @property
    def shape(self) -> Shape:
        return ROOMY if self.has_class("roomy") else COMPACT

    def _draw_keypad(self, width: int, height: int) -> list[Line]:
        armed = self.bench.runner.run_keys.armed
        title = self.panel.desk.profile.title
        return draw_keypad(self.shape, title, lcd_lines(self.panel), self.lit, armed=armed)

    def _draw_table(self, width: int, height: int) -> list[Line]:
        self._table_height = height
        self._watch()
        panel, desk = self.panel, self.panel.desk
        lines = draw_table(panel, width, height)
        spare = height - len(lines)
        monitoring = panel.mode is Mode.MON and not panel.editor and desk.target.live
        if monitoring and spare > _LINES_PER_STRIP * len(desk.trend) > 0:
            lines += draw_trend(desk, width, spare + 1)[:spare]
        return lines

    def _watch(self) -> None:
        """Tell the worker what is on screen, so that it reads that first."""
        panel, desk = self.panel, self.panel.desk
        entries = [] if panel.mode is Mode.TRP else panel.entries()
        page = [
            c
            for c in entries[page_of(panel.index, self._table_height)]
            if c in desk.profile.parameters
        ]
        live = [desk.status_bar_code, *(page if panel.mode is Mode.MON else ())]
        self.bench.runner.watch(filter(None, live), [*page, *desk.traits.source_letters])

    def redraw(self) -> None:
        self.panel.follow_trips()
        super().redraw()

    def hints(self) -> Hints:
        if self.panel.editor:
            arrows = (
                ("↑↓", "Choose")
                if isinstance(self.panel.editor, ListEditor)
                else ("↑↓←→", "Digits")
            )
            return [
                ("Type", "a value"),
                arrows,
                ("Enter", "Take it"),
                ("Esc", "Cancel"),
                ("F1", "Help"),
            ]
        armed = self.bench.runner.run_keys.armed
        run = [("f", "FWD"), ("r", "REV"), ("Space", "STOP"), ("k", "Disarm")] if armed else []
        others = [hint for hint in actions.hints(self.bench.desk) if hint[0] not in dict(run)]
        width, height = self.shell.size
        cramped = [("Cut off:", "needs 80x24")] * (
            width < _WHOLE_FROM[0] or height < _WHOLE_FROM[1]
        )
        return [*run, *cramped, ("m", "Mode"), ("Enter", "Edit"), *others]

    def pasted(self, text: str) -> None:
        if self.panel.editor:
            self.panel.type("".join(c for c in text if c.isprintable()))

    def pressed(self, key: str, character: str) -> None:
        panel = self.panel
        typing, self._typing_until = time.monotonic() < self._typing_until, 0.0
        if typing and character and self.bench.runner.run_keys.armed:
            # "free-run", meant for an edit that did not open, must not be FWD and then REV.
            self._typing_until = time.monotonic() + _TYPING_PAUSE
        elif character and (panel.editor or character.isdecimal()):
            panel.type(character)
        elif keypad_key := _NAMED.get(key) or _LETTERS.get(character):
            self.press(keypad_key)
        elif not panel.editor or key == "f1":
            actions.run_key(self.bench, character or key)

    def press(self, key: Key) -> None:
        self.lit = key
        if self._unlight:
            self._unlight.stop()
        self._unlight = self.shell.set_timer(_LIT_SECONDS, self._darken)
        self.panel.notice, editing = None, bool(self.panel.editor)
        if key is Key.STOP:
            stop_or_reset(self.bench)
        elif key in (Key.FWD, Key.REV):
            start(self.bench, Command.FORWARD if key is Key.FWD else Command.REVERSE)
        elif request := self.panel.press(key):
            run_request(self.bench, request)
        elif key is Key.ENTER and not (editing or self.panel.editor):
            self._typing_until = time.monotonic() + _TYPING_PAUSE

    def _darken(self) -> None:
        self.lit = None
        for keypad in self.query("#keypad").results(Lines):
            keypad.redraw()

    def _key_clicked(self, x: int, y: int) -> None:
        if key := self.shape.key_at(x, y):
            self.press(key)

    def _table_clicked(self, x: int, y: int) -> None:
        panel, editor = self.panel, self.panel.editor
        panel.notice = None
        if y == 0 and (tab := tab_at(panel, x)):
            in_par = panel.mode is Mode.PAR
            panel.switch(panel.mode if in_par else Mode(tab), tab if in_par else "")
        if y < HEAD_LINES:
            return
        choosing = isinstance(editor, ListEditor)
        index, count = (
            (editor.index, len(editor.options))
            if isinstance(editor, ListEditor)
            else (panel.index, len(panel.entries()))
        )
        clicked = page_of(index, self._table_height).start + y - HEAD_LINES
        if clicked >= count:
            return
        if clicked == index and (choosing or not editor):
            self.press(Key.ENTER)
        elif isinstance(editor, ListEditor):
            editor.index = clicked
        else:
            panel.editor = None
            panel.select(panel.entries()[clicked])
