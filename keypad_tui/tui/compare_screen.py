"""What is open against the defaults, a project or another drive. Its rows can be staged."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.drives.opening import takeover_warning
from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.compare import DEFAULTS, Comparison, Difference, compare
from keypad_tui.jobs.target.connection import OpenOptions, open_target
from keypad_tui.links.address import is_drive, parse_drive
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import BadInput
from keypad_tui.panel import memory
from keypad_tui.panel.staging import edit_for
from keypad_tui.tui.dialogs import Prompt
from keypad_tui.tui.opening import with_consent
from keypad_tui.tui.page import Hints, ListPage
from keypad_tui.tui.paths import as_path
from keypad_tui.tui.picker import Item, Picker, matching
from keypad_tui.tui.review_screen import ReviewScreen
from keypad_tui.tui.text import (
    HEAD,
    PLAIN,
    SELECTED,
    STAGED,
    Line,
    Span,
    columns,
    fit,
    paragraphs,
    tail,
    wrap,
)

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

_ONE_AT_A_TIME = ("rtu", "profibus")


def choose_other(bench: "Bench") -> None:
    run = partial(_compare_with, bench)
    typed = Prompt("Compare with", "A project file, or a DRIVE:", run)
    items = [
        Item(["Defaults"], partial(run, DEFAULTS), "What differs from the factory's values."),
        Item(["A file or a drive…"], partial(bench.shell.show, typed), "Type its name."),
        *(
            Item([t], partial(run, t), "Opened recently.")
            for t in memory.recent_targets()
            if t != bench.desk.name and (is_drive(t) or as_path(t).is_file())
        ),
    ]
    bench.shell.show(Picker("Compare with", matching(items)))


def _compare_with(bench: "Bench", other: str) -> None:
    desk = bench.desk
    if is_drive(other) and bench.runner.run_keys.may_stop:
        bench.complain(
            BadInput("STOP would have to wait for the other drive. Disarm first, with k.")
        )
        return
    if not is_drive(other):
        _run_comparison(bench, other)
        return
    try:
        address = parse_drive(other)
    except BadInput as error:
        bench.complain(error)
        return
    ours = desk.connection.address if desk.connection else None
    if ours and ours.scheme in _ONE_AT_A_TIME and ours.line == address.line:
        bench.warn(
            "That drive is on the port that is open. Back this one up with b, open the other, "
            "and compare it with the backup."
        )
    else:
        warning = takeover_warning(address)
        with_consent(bench.shell, warning, partial(_run_comparison, bench, other))


def _run_comparison(bench: "Bench", other: str) -> None:
    desk = bench.desk

    def job(progress: Progress) -> Comparison:
        if other == DEFAULTS:
            return compare(desk.target, None, progress)
        name = other if is_drive(other) else str(as_path(other))
        with desk.connection.kept_fed() if desk.connection else nullcontext():
            opened = open_target(name, OpenOptions(read_only=True, consent=lambda _: True))
        with opened:
            return compare(desk.target, opened, progress)

    bench.work(
        "Compare",
        f"Comparing with {other}",
        job,
        lambda found: bench.shell.show(CompareScreen(bench, found)),
    )


class CompareScreen(ListPage):
    lead = 1

    def __init__(self, bench: "Bench", comparison: Comparison) -> None:
        super().__init__()
        self.bench = bench
        self.comparison = comparison
        found = counted(len(comparison.differences), "difference")
        self.heading = f"{found} in {counted(comparison.compared, 'code')}"

    def count(self) -> int:
        return len(self.comparison.differences)

    def _staged(self, difference: Difference) -> bool:
        word = self.bench.desk.staged.get(difference.parameter.code)
        return word is not None and word == difference.b.raw

    def content(self, width: int) -> list[Line]:
        differences = self.comparison.differences
        if not differences:
            return wrap(f"It matches {self.comparison.b}.", width)
        rows = [
            (f"{'*' if self._staged(d) else ' '}{code}", *rest)
            for d, (code, *rest) in zip(differences, self.comparison.rows, strict=True)
        ]
        head, *texts = columns(
            [(" Code", "Name", "Here", tail(self.comparison.b, 22)), *rows], width
        )
        return [[Span(fit(head, width), HEAD)]] + [
            [
                Span(
                    fit(text, width),
                    SELECTED if i == self.index else STAGED if self._staged(d) else PLAIN,
                )
            ]
            for i, (d, text) in enumerate(zip(differences, texts, strict=True))
        ]

    def pinned(self, width: int) -> list[Line]:
        notes = self.comparison.remarks
        if self.count():
            staged = sum(map(self._staged, self.comparison.differences))
            notes.append(f"{staged} staged (*). Staging a row takes the value on the right.")
        return paragraphs(notes, width)

    def hints(self) -> Hints:
        return [("Enter", "Stage or unstage"), ("s", "Stage all"), ("a", "Review"), ("Esc", "Back")]

    def chosen(self) -> None:
        difference = self.comparison.differences[self.index]
        if self._staged(difference):
            self.bench.desk.unstage(difference.parameter.code)
        else:
            self._stage([difference])

    def _stage(self, differences: Sequence[Difference]) -> None:
        desk = self.bench.desk
        words = {d.parameter.code: d.b.raw for d in differences if d.b.raw is not None}
        scaled = {d.parameter.code: d.b.text for d in differences if d.parameter.scales}
        edits = [edit_for(desk.after, code, word) for code, word in words.items()]
        # The other side may use another scale, so there the value counts, and not the word.
        desk.stage(
            edit._replace(value=scaled[edit.name]) if edit.name in scaled and not edit.raw else edit
            for edit in edits
        )

    def pressed(self, key: str, character: str) -> None:
        if key == "s":
            self._stage(self.comparison.differences)
        elif key == "a":
            self.leave()
            self.shell.show(ReviewScreen(self.bench))
        else:
            super().pressed(key, character)
