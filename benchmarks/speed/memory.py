"""The row on the screen's memory, over hours of monitoring that are played fast."""

import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed.processes import Workspace, require
from benchmarks.speed.results import Result, count_at_most
from benchmarks.speed.user import User
from keypad_tui.jobs.target.connection import KEEP_ALIVE_INTERVAL
from keypad_tui.sim.drive import SimulatedDrive, simulate
from keypad_tui.sim.servers import serve

# The trend keeps an hour of samples, so memory may grow until then, and no longer.
_FULL_HOURS, _LAST_HOURS = 1.1, 1.7
_NOISE = 0.5  # MB that the allocator may take for itself
_FAST_KEYPAD = """
from keypad_tui.panel import poller
poller.KEEP_ALIVE_INTERVAL = poller.KEEP_ALIVE_INTERVAL / 500
from keypad_tui.cli.main import main
main()
"""


class _ChangingValues:
    """Counts the polls, and gives each a new current, so that the screen must be painted."""

    def __init__(self, drive: SimulatedDrive) -> None:
        self.polls = 0
        self._current = drive.profile.parameters[drive.profile.roles["current"]].address
        self._read_word, drive.read_word = drive.read_word, self.read_word
        self._chance = random.Random(1)

    def read_word(self, address: int) -> int:
        if address != self._current:
            return self._read_word(address)
        self.polls += 1
        return self._chance.randrange(2000)

    @property
    def hours(self) -> float:
        return self.polls * KEEP_ALIVE_INTERVAL / 3600


def monitoring(workspace: Workspace) -> Iterator[Result]:
    counter = _ChangingValues(drive := simulate(running="yes"))
    sizes = []
    with (
        serve("tcp", drive) as server,
        User(workspace, sys.executable, "-c", _FAST_KEYPAD, "open", server.link) as user,
    ):
        user.until("Monitors")
        for hours in (_FULL_HOURS, _LAST_HOURS):
            while (before := counter.hours) < hours:
                user.wait(1, draw=False)
                require(counter.hours > before, "the screen stopped polling")
            sizes.append(_megabytes(user, "VmRSS"))
        peak = _megabytes(user, "VmHWM")
    full, last = sizes
    yield count_at_most(f"The screen's peak memory, in {_LAST_HOURS} h of polls", peak, 100, "MB")
    yield Result(
        "Its memory at the end",
        f"{last:.1f} MB",
        f"after {_FULL_HOURS} h, {full:.1f} MB",
        f"{last - full:+.1f} MB",
        f"no growth, within {_NOISE:g} MB",
        last - full <= _NOISE,
    )


def _megabytes(user: User, field: str) -> float:
    status = Path(f"/proc/{user.process.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024 / 1e6
