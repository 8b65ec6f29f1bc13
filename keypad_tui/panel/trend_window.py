"""The part of the trend that is in view: its length, its end, and the cursor."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import attrgetter

from keypad_tui.panel.trend import Point, Trend

SPANS = (10, 30, 60, 120, 300, 600, 1800, 3600)  # seconds
_seconds = attrgetter("seconds")


class TrendWindow:
    """Pausing takes a copy of the points. The trend itself goes on recording."""

    def __init__(self, trend: Trend) -> None:
        self.span = 60
        self._trend = trend
        self._paused_points: list[Point] = []
        self._paused_end = 0.0
        self._cursor = 0

    @property
    def paused(self) -> bool:
        return bool(self._paused_points)

    @property
    def points(self) -> list[Point]:
        return self._paused_points or list(self._trend.points)

    @property
    def selected(self) -> Point | None:
        """The point under the cursor. While the trend moves, the newest."""
        if self.paused:
            return self._paused_points[self._cursor]
        return self._trend.points[-1] if self._trend.points else None

    @property
    def end(self) -> float:
        if self.paused:
            return self._paused_end
        return self._trend.points[-1].seconds if self._trend.points else 0.0

    def in_view(self) -> Sequence[Point]:
        """With one more point at each side, so that a line reaches the edge."""
        points = self.points
        first = bisect_left(points, self.end - self.span, key=_seconds)
        return points[max(first - 1, 0) : bisect_right(points, self.end, key=_seconds) + 1]

    def pause(self) -> None:
        if not self.paused:
            self._paused_end, self._paused_points = self.end, self.points
            self._cursor = len(self._paused_points) - 1

    def resume(self) -> None:
        self._paused_points = []

    def zoom(self, steps: int) -> None:
        """A positive step shows a longer time. The cursor keeps its place on the screen."""
        old = self.span
        self.span = SPANS[min(max(SPANS.index(old) + steps, 0), len(SPANS) - 1)]
        if self.paused:
            cursor = self._paused_points[self._cursor].seconds
            self._set_end(cursor + (self._paused_end - cursor) * self.span / old)

    def put_cursor(self, seconds: float) -> None:
        self.pause()
        if self.paused:
            self._select(self._nearest(seconds))

    def move_cursor(self, seconds: float) -> None:
        """By at least one point."""
        self.pause()
        if self.paused:
            index = self._nearest(self._paused_points[self._cursor].seconds + seconds)
            if seconds < 0:
                self._select(min(index, self._cursor - 1))
            else:
                self._select(max(index, self._cursor + 1))

    def go_to_trip(self) -> bool:
        """To the last point before a trip: the newest, then each earlier one in turn."""
        places = [max(index - 1, 0) for index, point in enumerate(self.points) if point.trips]
        if not places:
            return False
        self.pause()
        self._select(max((each for each in places if each < self._cursor), default=places[-1]))
        self._set_end(self._paused_points[self._cursor].seconds + self.span / 4)
        return True

    def _nearest(self, seconds: float) -> int:
        points = self._paused_points
        after = min(bisect_left(points, seconds, key=_seconds), len(points) - 1)
        return min(max(after - 1, 0), after, key=lambda i: abs(points[i].seconds - seconds))

    def _select(self, index: int) -> None:
        self._cursor = min(max(index, 0), len(self._paused_points) - 1)
        cursor = self._paused_points[self._cursor].seconds
        self._set_end(min(max(self._paused_end, cursor), cursor + self.span))

    def _set_end(self, seconds: float) -> None:
        self._paused_end = min(seconds, self._paused_points[-1].seconds)
