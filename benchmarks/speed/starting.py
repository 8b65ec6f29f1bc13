"""The rows on starting up."""

import sys
from collections.abc import Iterator

from benchmarks.speed.processes import Workshop, in_turn, median_seconds
from benchmarks.speed.results import Result, at_most, duration

_ROUNDS = 21


def check(workshop: Workshop) -> Iterator[Result]:
    workshop.keypad("backup", "sim://is7", "full.toml", "--force")
    workshop.keypad("check", "full.toml")
    runs = in_turn(
        _ROUNDS,
        lambda: workshop.run(sys.executable, "-c", "pass"),
        lambda: workshop.keypad("check", "full.toml"),
        lambda: workshop.keypad("check", "full.toml", XDG_CACHE_HOME=str(workshop.new_folder())),
    )
    bare, usual, first = map(median_seconds, runs)
    against = f"`python -c pass`, {duration(bare)}"
    yield at_most("`keypad check` on a full backup", duration(usual), against, usual / bare, 12)
    yield at_most("The same, with an empty cache", duration(first), against, first / bare, None)
