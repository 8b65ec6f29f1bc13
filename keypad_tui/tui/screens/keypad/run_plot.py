"""MON mode's small plot. It moves only while the motor runs."""

from collections.abc import Sequence

from keypad_tui.panel.target_data import TargetData
from keypad_tui.panel.trend import Point
from keypad_tui.tui.screens.common.charts import series_of, ticks_before, trip_marks
from keypad_tui.tui.widgets.plot import Chart, Plot

_SPAN = 60
_MOST_VALUES = 2


class RunPlot(Plot):
    DEFAULT_CSS = """
    RunPlot {
        height: 10; display: none; border: round $border-blurred; padding: 0 1;
        border-title-color: $foreground; border-title-style: bold;
    }
    """

    def __init__(self, *, ascii_only: bool) -> None:
        super().__init__(ascii_only=ascii_only, id="run-plot")
        self._points: Sequence[Point] = ()

    def follow(self, data: TargetData, *, has_room: bool) -> None:
        points, codes = data.trend.last_run, data.trend.codes[:_MOST_VALUES]
        self.display = has_room and bool(points and codes)
        if not self.display or points is self._points:
            return
        self._points, last = points, points[-1]
        recent = [point for point in points if point.seconds > last.seconds - _SPAN - 1]
        series = [series_of(data.profile, code, recent, "") for code in codes]
        running = data.values.running and not data.values.stale()
        ticks = ticks_before("now" if running else f"{last.sample.time:%H:%M:%S}", _SPAN, 3)
        chart = Chart(series, last.seconds, _SPAN, ticks, trip_marks(recent))
        self.draw(chart, "This run (t: trend)" if running else "The last run (t: trend)")
