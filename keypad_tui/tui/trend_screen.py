"""The trend on a screen of its own: choosing its values, and exporting them as CSV."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.drives.drive import Command
from keypad_tui.jobs.target.watch import csv_header, csv_row
from keypad_tui.model.profile.parameter import Access, Kind, Parameter
from keypad_tui.project.files import write_atomically
from keypad_tui.tui.dialogs import message
from keypad_tui.tui.find import code_picker
from keypad_tui.tui.motor_flow import start
from keypad_tui.tui.page import Hints, Page
from keypad_tui.tui.paths import ask_new_file
from keypad_tui.tui.picker import Item, Picker, matching
from keypad_tui.tui.plot import COLOURS, draw_trend
from keypad_tui.tui.text import Line, Span

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


class TrendScreen(Page):
    def __init__(self, bench: "Bench") -> None:
        super().__init__()
        self.bench = bench
        self.desk = bench.desk

    def draw(self, width: int, height: int) -> list[Line]:
        if not self.desk.trend:
            return [[Span("Nothing is plotted. + adds a value.")]]
        self.bench.runner.watch([], [])
        return draw_trend(self.desk, width, height)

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
        self.desk.trend = list(dict.fromkeys([*self.desk.trend, code]))[-len(COLOURS) :]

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
