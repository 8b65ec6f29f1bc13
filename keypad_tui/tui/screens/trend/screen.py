"""The Trend view: up to five values over time, with pause, zoom and a cursor."""

from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup

from keypad_tui.model.codes import counted
from keypad_tui.model.errors import BadInput
from keypad_tui.panel.trend import can_be_plotted, export_csv
from keypad_tui.panel.trend_window import TrendWindow
from keypad_tui.tui.screens.common.charts import (
    clock_ticks,
    duration_text,
    series_of,
    ticks_before,
    trip_marks,
)
from keypad_tui.tui.screens.common.dialogs import show_message
from keypad_tui.tui.screens.common.drive_page import DrivePage
from keypad_tui.tui.screens.common.files import choose_new_file
from keypad_tui.tui.screens.common.find import code_picker
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.controls import KeyButton
from keypad_tui.tui.widgets.plot import Chart, Plot
from keypad_tui.tui.widgets.text import CAUTION, FAINT, STRONG, TextBlock, plain_line


class TrendScreen(DrivePage):
    DEFAULT_CSS = "TrendScreen #cursor { width: 1fr; height: 1; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("a,insert", "add", "Add"),
        Binding("d,delete", "remove", "Remove"),
        Binding("e", "export", "Export"),
        Binding("j", "go_to_trip", "Trip"),
        Binding("enter", "pause_or_resume", show=False),
        Binding("z,up", "zoom(-1)", show=False),
        Binding("x,down", "zoom(1)", show=False),
        Binding("left", "move(-1)", show=False),
        Binding("right", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home", "oldest", show=False),
        Binding("end", "resume", show=False),
    ]
    tab = "trend"

    def __init__(self, session: DriveSession) -> None:
        super().__init__(session)
        self.trend = self.data.trend
        self.window = TrendWindow(self.trend)
        self._plot = Plot(ascii_only=self.host.settings.ascii_only, id="plot")
        self._cursor = TextBlock(id="cursor")
        self._pause = KeyButton("Pause", "enter")
        self._drawn: object = None

    def compose_body(self) -> ComposeResult:
        yield self._plot
        zoom = KeyButton("Zoom in", "z"), KeyButton("Out", "x")
        yield HorizontalGroup(self._cursor, self._pause, *zoom)

    def update_body(self) -> None:
        window = self.window
        if self.is_active:
            self.session.poller.watch([], [])
        self.heading = f"{'Paused' if window.paused else 'Trend'}: {duration_text(window.span)}"
        self._pause.set_label("Resume" if window.paused else "Pause")
        self._cursor.show(self._cursor_text())
        stale, count = self.data.values.stale(), 7 if self.has_class("-wide") else 3
        shown = (window.selected, window.paused, window.end, window.span, stale, count)
        if (shown, self.trend.codes) != self._drawn:
            self._drawn = shown, list(self.trend.codes)
            self._plot.draw(self._chart(count if window.span % 6 == 0 else 3))

    def _chart(self, tick_count: int) -> Chart:
        window, profile = self.window, self.data.profile
        points, selected = window.in_view(), window.selected
        series = [series_of(profile, c, points, self._reading(c)) for c in self.trend.codes]
        if window.paused and selected:
            ticks = clock_ticks(selected, window.end, window.span, tick_count)
            cursor = selected.seconds
        else:
            ticks, cursor = ticks_before("now", window.span, tick_count), None
        return Chart(series, window.end, window.span, ticks, trip_marks(points), cursor)

    def _reading(self, code: str) -> str:
        selected, values = self.window.selected, self.data.values
        if selected and (value := selected.sample.values.get(code)):
            return f"{value.text} (stale)" if values.late and not self.window.paused else value.text
        if code in values.unreachable:
            return "not reachable"
        return "absent" if code in values.absent else "no value"

    def _cursor_text(self) -> Text:
        selected = self.window.selected
        if not self.trend.codes:
            return plain_line("Nothing is plotted. Add a value.", CAUTION)
        if not (self.window.paused and selected):
            return plain_line("← → or a click: cursor", FAINT)
        moment = selected.sample.time
        return plain_line(f"Cursor {moment:%H:%M:%S}.{moment.microsecond // 100_000}", STRONG)

    def on_key(self, event: events.Key) -> None:
        """While the run keys are armed, + and - change the speed."""
        action = {"+": self.action_add, "-": self.action_remove}.get(event.character or "")
        if action and not self.session.run_keys.armed:
            event.stop()
            event.prevent_default()
            action()

    def action_pause_or_resume(self) -> None:
        if self.window.paused:
            self.window.resume()
        else:
            self.window.pause()

    def action_resume(self) -> None:
        self.window.resume()

    def action_zoom(self, steps: int) -> None:
        self.window.zoom(steps)

    def action_move(self, columns: int) -> None:
        self.window.move_cursor(columns * self.window.span / self._plot.columns)

    def action_page(self, pages: int) -> None:
        self.window.move_cursor(pages * self.window.span / 2)

    def action_oldest(self) -> None:
        self.window.put_cursor(0)

    def action_go_to_trip(self) -> None:
        if not self.window.go_to_trip():
            self.session.tell("There is no trip in this trend.")

    def on_plot_pointed(self, event: Plot.Pointed) -> None:
        self.window.put_cursor(event.seconds)
        self.update_view()

    def on_plot_zoomed(self, event: Plot.Zoomed) -> None:
        self.window.zoom(event.steps)
        self.update_view()

    def action_add(self) -> None:
        self.host.show(code_picker(self.session, "Plot which value?", self._add, can_be_plotted))

    def _add(self, code: str) -> None:
        try:
            self.trend.add(code)
        except BadInput as error:
            self.session.warn(str(error))

    def action_remove(self) -> None:
        items = [
            Item([self.data.profile.parameter(code).label], partial(self.trend.codes.remove, code))
            for code in self.trend.codes
        ]
        if items:
            self.host.show(Picker(self.host, "Remove which value?", matching(items)))

    def action_export(self) -> None:
        choose_new_file(
            self.host, "Export the trend as", "trend-{time}.csv", self._export, [".csv"]
        )

    def _export(self, path: Path) -> None:
        points = self.window.points
        export_csv(points, path)
        show_message(self.host, "Exported", f"Saved {counted(len(points), 'sample')} to {path}.")
