"""The trend's points as a chart, for the Trend view and for MON mode."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from keypad_tui.model.profile.profile import Profile
from keypad_tui.panel.trend import Point
from keypad_tui.tui.widgets.plot import Series


def duration_text(seconds: float) -> str:
    return f"{seconds:g} s" if seconds < 120 else f"{seconds / 60:g} min"


def ticks_before(last: str, span: float, count: int) -> list[str]:
    steps = range(count - 1, 0, -1)
    return [*(f"-{duration_text(span * step / (count - 1))}" for step in steps), last]


def clock_ticks(known: Point, end: float, span: float, count: int) -> list[str]:
    """`known` ties the points' seconds to the time of day."""
    moments = (end - span * step / (count - 1) for step in reversed(range(count)))
    return [
        f"{known.sample.time + timedelta(seconds=moment - known.seconds):%H:%M:%S}"
        for moment in moments
    ]


def series_of(profile: Profile, code: str, points: Iterable[Point], reading: str) -> Series:
    parameter = profile.parameter(code)
    title = parameter.meaning or parameter.name or code
    return Series(title, reading, [(point.seconds, point.number(code)) for point in points])


def trip_marks(points: Sequence[Point]) -> list[tuple[float, str]]:
    return [(point.seconds, ", ".join(point.trips)) for point in points if point.trips]
