"""Chosen values plotted over time, one strip each, and their export as CSV."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.drives.drive import Command
from keypad_tui.jobs.values import Value
from keypad_tui.jobs.watch import csv_header, csv_row
from keypad_tui.model.parameter import Access, Kind, Parameter
from keypad_tui.project.files import write_atomically
from keypad_tui.tui.dialogs import message
from keypad_tui.tui.find import code_picker
from keypad_tui.tui.motor_flow import start
from keypad_tui.tui.page import Hints, Page
from keypad_tui.tui.paths import ask_new_file
from keypad_tui.tui.picker import Item, Picker, matching
from keypad_tui.tui.text import FAINT, Line, Span, rule

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

_BLOCKS = " ▁▂▃▄▅▆▇█"
_AXIS = 9
_MOST = 5
_COLOURS = ("cyan", "yellow", "green", "magenta", "blue")


def plot(numbers: list[float | None], height: int) -> list[tuple[str, str]]:
    """Rows of (axis label, bars), from the top. A sample that is missing leaves a gap."""
    known = [number for number in numbers if number is not None] or [0]
    low, high = min(*known, 0), max(*known, 0)
    eighths = [
        0 if n is None else 1 + round((n - low) / (high - low or 1) * (8 * height - 1))
        for n in numbers
    ]
    labels = {height - 1: f"{high:g}" if high != low else "", 0: f"{low:g}"}
    return [
        (labels.get(row, ""), "".join(_BLOCKS[max(min(e - 8 * row, 8), 0)] for e in eighths))
        for row in reversed(range(height))
    ]


class TrendScreen(Page):
    def __init__(self, bench: "Bench") -> None:
        super().__init__()
        self.bench = bench
        self.desk = bench.desk

    def draw(self, width: int, height: int) -> list[Line]:
        desk, room = self.desk, max(width - _AXIS, 1)
        scales = [
            scale for code in desk.trend for scale in desk.profile.parameter(code).scale_codes
        ]
        self.bench.runner.watch([*desk.trend, *scales], [])
        samples = list(desk.samples)
        # The plot moves by half its width at a time, since each move repaints it all.
        first = max(desk.sample_count - room, 0)
        first += -first % max(room // 2, 1)
        shown = samples[max(len(samples) - (desk.sample_count - first), 0) :]
        each = max((height - 1) // max(len(desk.trend), 1) - 1, 1)
        lines = []
        for code, colour in zip(desk.trend, _COLOURS, strict=False):
            values = [sample.values.get(code) for sample in shown]
            latest = values[-1].text if values and values[-1] else "no value"
            lines.append(rule(f"{desk.profile.parameter(code).title}  {latest}", width))
            for label, bars in plot([_number(value) for value in values], each):
                lines.append([Span(f"{label:>{_AXIS - 2}} │", FAINT), Span(bars, colour)])
        if shown:
            start, end = (f"{sample.time:%H:%M:%S}" for sample in (shown[0], shown[-1]))
            span = f"{start} to {end}, {len(samples)} samples kept"
            lines.append([Span(" " * _AXIS + span, FAINT)])
        return lines if desk.trend else [[Span("Nothing is plotted. + adds a value.")]]

    def hints(self) -> Hints:
        run = (
            [("f", "FWD"), ("r", "REV"), ("Space", "STOP")]
            if self.bench.runner.run_keys.armed
            else []
        )
        return [*run, ("+", "Add"), ("-", "Remove"), ("e", "Export CSV"), ("Esc", "Back")]

    def pressed(self, key: str, character: str) -> None:
        desk = self.desk
        if character == "+":
            self.shell.show(code_picker(desk, "Plot which value?", self._add, _plottable))
        elif character == "-":
            items = [
                Item([desk.profile.parameter(c).label], partial(desk.trend.remove, c))
                for c in desk.trend
            ]
            self.shell.show(Picker("Remove which value?", matching(items)))
        elif character == "e":
            ask_new_file(
                self.shell, "Export", "Save the samples as:", "trend-{time}.csv", self._export
            )
        elif character in ("f", "r") and self.bench.runner.run_keys.armed:
            start(self.bench, Command.FORWARD if character == "f" else Command.REVERSE)
        else:
            super().pressed(key, character)

    def _add(self, code: str) -> None:
        self.desk.trend = list(dict.fromkeys([*self.desk.trend, code]))[-_MOST:]

    def _export(self, path: Path) -> None:
        samples = list(self.desk.samples)
        latest = {code: value for sample in samples for code, value in sample.values.items()}
        rows = [csv_header(latest.values()), *(csv_row(sample, latest) for sample in samples)]
        # The mark lets a spreadsheet read a degree sign.
        write_atomically(path, "".join(f"{row}\r\n" for row in rows).encode("utf-8-sig"))
        self.shell.show(message("Exported", f"Saved {len(samples)} samples to {path}."))


def _plottable(parameter: Parameter) -> bool:
    readable = parameter.address is not None and parameter.access is not Access.ACTION
    return readable and parameter.kind in (Kind.NUMBER, Kind.BITS)


def _number(value: Value | None) -> float | None:
    return value.value if value and isinstance(value.value, int | float) else None
