"""The rows on what the screen sends to its terminal, and on how soon STOP goes out."""

import random
import statistics
import time
from collections.abc import Iterator

from benchmarks.speed.processes import KEYPAD, Workspace, require
from benchmarks.speed.results import Result, count_at_most, duration
from benchmarks.speed.user import User
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve

_UP, _DOWN, _RIGHT = "\x1b[A", "\x1b[B", "\x1b[C"
# Down two groups and part of the way back, so that scrolling and new pages count too.
_CURSOR_KEYS = [_DOWN] * 24 + [_RIGHT] + [_DOWN] * 24 + [_UP] * 11
_PAUSE = 0.3  # a key stays lit for less than this
_REST_SECONDS = 5
_STOPS = 15
_STOP_LIMIT = 0.05
_RUN_COMMAND = 0x0006
_READY_TO_RUN = {"DRV-06": 4, "DRV-01": 3000, "PRT-12": 2}


def output(workspace: Workspace) -> Iterator[Result]:
    with (
        serve("tcp", simulate()) as server,
        User(workspace, *KEYPAD, "open", server.link, size=(80, 24)) as user,
    ):
        user.until("link ok")
        user.wait(2)
        at_rest = _bytes_during(user, _REST_SECONDS)
        user.press("m")
        user.until("→DRV")
        user.wait(1)
        costs = []
        for key in _CURSOR_KEYS:
            user.press(key)
            costs.append(_bytes_during(user, _PAUSE))
        require("→BAS" in user.text, f"the keys did not arrive:\n{user.text}")
        at_rest += _bytes_during(user, _REST_SECONDS)
    yield count_at_most("A cursor key at 80x24, mean", statistics.mean(costs), 1000, "bytes")
    yield count_at_most(f"At rest in MON and PAR, {_REST_SECONDS} s each", at_rest, 0, "bytes")


def _bytes_during(user: User, seconds: float) -> int:
    before = user.bytes_received
    user.wait(seconds)
    return user.bytes_received - before


def stop(workspace: Workspace) -> Iterator[Result]:
    drive, chance = simulate(), random.Random(1)
    drive.preset(_READY_TO_RUN)
    write_word, arrivals, delays = drive.write_word, [], []

    def timed(address: int, *rest: object) -> object:
        if address == _RUN_COMMAND:
            arrivals.append(time.perf_counter())
        return write_word(address, *rest)

    drive.write_word = timed
    with serve("tcp", drive) as server, User(workspace, *KEYPAD, "open", server.link) as user:
        user.until("link ok")
        for key, shown in (("k", "Arm the run keys?"), ("y", "ARMED")):
            user.wait(0.3)
            user.press(key)
            user.until(shown)
        for _ in range(_STOPS):
            user.press("f")
            # Of uneven length, so that the key meets every moment between two repaints.
            user.wait(0.5 + chance.uniform(0, 0.5))
            require(drive.motion.direction == 1, f"the motor did not start:\n{user.text}")
            pressed_at = time.perf_counter()
            user.press(" ")
            user.wait(0.4)
            require(drive.motion.direction == 0, "the motor was not stopped")
            delays.append(arrivals[-1] - pressed_at)
    yield Result(
        f"From Space to STOP at the drive, slowest of {_STOPS}",
        duration(max(delays)),
        f"their median, {duration(statistics.median(delays))}",
        target=f"at most {duration(_STOP_LIMIT)}",
        holds=max(delays) <= _STOP_LIMIT,
    )
