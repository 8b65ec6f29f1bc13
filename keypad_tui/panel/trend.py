"""The values that are plotted, and their recent samples."""

import time
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from keypad_tui.jobs.target.values import Value
from keypad_tui.jobs.target.watch import Sample, csv_header, csv_row, now
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Access, Kind, Parameter
from keypad_tui.project.files import write_atomically

MOST_VALUES = 5
_POINTS_KEPT = 7200
_POINTS_OF_A_RUN = 300
_GAP_SECONDS = 5.0  # without a poll, as during a long apply


class Point(NamedTuple):
    seconds: float  # on a clock that is never set back
    sample: Sample  # with no values, it is a gap
    trips: tuple[str, ...] = ()  # that came with this poll

    def number(self, code: str) -> float | None:
        value = self.sample.values.get(code)
        if value is None:
            return None
        number = value.raw if isinstance(value.value, str) else value.value
        return number if isinstance(number, int | float) else None


def can_be_plotted(parameter: Parameter) -> bool:
    readable = parameter.address is not None and parameter.access is not Access.ACTION
    return readable and parameter.kind in (Kind.NUMBER, Kind.BITS)


class Trend:
    def __init__(self, codes: Iterable[str]) -> None:
        self.codes = list(dict.fromkeys(codes))
        self.points: deque[Point] = deque(maxlen=_POINTS_KEPT)
        # It ends with the first poll after the motor has stopped, and then stays as it is.
        self.last_run: Sequence[Point] = ()
        self._was_running = False

    def add(self, code: str) -> None:
        if code not in self.codes:
            if len(self.codes) >= MOST_VALUES:
                raise BadInput(f"The trend holds {MOST_VALUES} values. Remove one first.")
            self.codes.append(code)

    def record(
        self, values: Mapping[str, Value], *, running: bool = False, trips: Iterable[str] = ()
    ) -> None:
        """With no values, it marks a gap."""
        if not (values or self.points):
            return
        seconds, moment = time.monotonic(), now()
        if self.points:
            last = self.points[-1]
            if seconds > last.seconds + _GAP_SECONDS:
                self.points.append(Point(last.seconds, Sample(last.sample.time, {})))
            # A value that has not changed is stored once.
            earlier = last.sample.values
            values = {c: earlier[c] if earlier.get(c) == v else v for c, v in values.items()}
        self.points.append(Point(seconds, Sample(moment, values), tuple(trips)))
        if running or self._was_running:
            self.last_run = list(islice(reversed(self.points), _POINTS_OF_A_RUN))[::-1]
        self._was_running = running


def export_csv(points: Sequence[Point], path: Path) -> None:
    samples = [point.sample for point in points]
    columns = {code: value for sample in samples for code, value in sample.values.items()}
    rows = [csv_header(columns.values()), *(csv_row(sample, columns) for sample in samples)]
    # The byte order mark lets a spreadsheet read a degree sign.
    write_atomically(path, "".join(f"{row}\r\n" for row in rows).encode("utf-8-sig"))
