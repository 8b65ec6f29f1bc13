"""Values over time, and their rows in a CSV file."""

import csv
import io
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from keypad_tui.jobs.target.values import Value
from keypad_tui.model.formula_guard import guarded_text


class Sample(NamedTuple):
    time: datetime
    values: Mapping[str, Value]

    @property
    def timestamp(self) -> str:
        return self.time.isoformat(timespec="milliseconds")

    def as_json(self) -> dict[str, object]:
        return {"time": self.timestamp, "values": {c: v.value for c, v in self.values.items()}}


def now() -> datetime:
    return datetime.now().astimezone()


def heading(value: Value) -> str:
    unit = f" [{value.unit}]" if value.unit and not isinstance(value.value, str) else ""
    return f"{value.code} {value.meaning or value.name}{unit}"


def csv_header(values: Iterable[Value]) -> str:
    return _csv_line(["time", *map(heading, values)])


def csv_row(sample: Sample, codes: Iterable[str]) -> str:
    """A value that was not read stays empty. It is never filled from an earlier sample."""
    cells = [sample.values[code].value if code in sample.values else None for code in codes]
    return _csv_line([sample.timestamp, *cells])


def _csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(
        guarded_text(cell) if isinstance(cell, str) else cell for cell in cells
    )
    return line.getvalue()
