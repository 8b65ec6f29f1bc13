"""The rows on starting up."""

import statistics
import sys
from collections.abc import Iterator

from benchmarks.speed.processes import KEYPAD, Workspace, in_turn, median_seconds
from benchmarks.speed.results import Result, at_most, duration
from benchmarks.speed.user import User

_ROUNDS = 21
_SCREEN_ROUNDS = 9
_BARE_APP = """
from textual.app import App
from textual.widgets import Static

class Bare(App):
    def compose(self):
        yield Static("Nothing else")

Bare().run()
"""


def first_frame(workspace: Workspace) -> Iterator[Result]:
    def bare() -> tuple[float]:
        with User(workspace, sys.executable, "-c", _BARE_APP) as user:
            return (user.until("Nothing else"),)

    def demo() -> tuple[float, float]:
        with User(workspace, *KEYPAD, "demo") as user:
            drawn = user.until("PROG/ENT")
            return drawn, max(drawn, user.until("link ok"))

    in_turn(1, bare, demo)
    (theirs,), (first, keypad) = (
        map(statistics.median, zip(*runs, strict=True))
        for runs in in_turn(_SCREEN_ROUNDS, bare, demo)
    )
    against = f"a bare Textual app, {duration(theirs)}"
    yield at_most(
        "The keypad of `keypad demo` is drawn", duration(first), against, first / theirs, 2
    )
    yield at_most("The same, connected", duration(keypad), against, keypad / theirs, None)


def check(workspace: Workspace) -> Iterator[Result]:
    workspace.keypad("backup", "sim://is7", "full.toml", "--force")
    workspace.keypad("check", "full.toml")
    runs = in_turn(
        _ROUNDS,
        lambda: workspace.run(sys.executable, "-c", "pass"),
        lambda: workspace.keypad("check", "full.toml"),
        lambda: workspace.keypad("check", "full.toml", XDG_CACHE_HOME=str(workspace.new_folder())),
    )
    bare, usual, first = map(median_seconds, runs)
    against = f"`python -c pass`, {duration(bare)}"
    yield at_most("`keypad check` on a full backup", duration(usual), against, usual / bare, 12)
    yield at_most("The same, with an empty cache", duration(first), against, first / bare, None)
