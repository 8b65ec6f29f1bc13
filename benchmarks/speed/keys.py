"""The rows on the screen's answer to a key, while a 9600 bit/s line is kept busy."""

import random
import re
import statistics
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.speed.processes import KEYPAD, Workspace, require
from benchmarks.speed.results import Result, at_most, duration
from benchmarks.speed.user import User
from benchmarks.speed.wire import Tap, tapped_line
from keypad_tui.sim.drive import simulate

_UP, _DOWN, _LEFT, _ENTER = "\x1b[A", "\x1b[B", "\x1b[D", "\r"
# A bare Esc is held for 0.1 s, in case a sequence follows. That would hide any slowing,
# so a report that is no key follows it at once.
_ESC = "\x1b\x1b[?1;2c"
_OPENINGS = 2
_BACKUPS = 6  # in each opening
_PAUSE = 0.2  # a key stays lit for less than this
_FILLED = re.compile(r"OL Warn Time +10\.0 s +10\.0 s")  # a value and its default, low on the page
_CHANCE = random.Random(1)
_AHEAD_OF_PRT = "APP-45"  # a code that the opening read comes to before the PRT group


@contextmanager
def _opened(workspace: Workspace) -> Iterator[tuple[User, Tap]]:
    """The screen in PAR mode, just after it has begun to read the whole drive."""
    with tapped_line(simulate()) as tap, User(workspace, *KEYPAD, "open", tap.link) as user:
        user.until("link ok")
        user.press("m")
        user.until("→DRV")
        yield user, tap


def key_presses(workspace: Workspace) -> Iterator[Result]:
    reading, at_rest, stopping, typing = [], [], [], []
    for _ in range(_OPENINGS):
        with _opened(workspace) as (user, tap):
            while not tap.was_asked(_AHEAD_OF_PRT):
                reading += _down_and_up(user)
            while not tap.was_asked("M2-42"):
                user.wait(_PAUSE)
            while len(at_rest) < len(reading):
                at_rest += _down_and_up(user)
            for _ in range(_BACKUPS):
                typing.append(_name_a_backup(user))
                stopping.append(_stop_the_backup(user))
    require(reading, "the drive was read before a key could be pressed")
    for work, busy, calm, idle in (
        ("An arrow key, while the whole drive is read", reading, "the same at rest", at_rest),
        ("Esc, while a backup runs", stopping, "a key in a box at rest", typing),
    ):
        ours, theirs = statistics.median(busy), statistics.median(idle)
        yield at_most(work, duration(ours), f"{calm}, {duration(theirs)}", ours / theirs, 1.5)
    yield _screen_first(workspace)


def _pause(user: User) -> None:
    """Of uneven length, or every key would fall on the same moment of the progress bar's beat."""
    user.wait(_PAUSE + _CHANCE.uniform(0, 0.12))


def _down_and_up(user: User) -> list[float]:
    seconds = []
    for key, code in ((_DOWN, "DRV-01"), (_UP, "DRV-00")):
        _pause(user)
        user.press(key)
        seconds.append(user.until(f"─ {code} "))
    return seconds


def _name_a_backup(user: User) -> float:
    """A key in a box of the same size, since the keypad's own screen takes longer to paint."""
    user.press("b")
    user.until("Back up the drive as")
    _pause(user)
    user.press("Z")
    return user.until("Z")


def _stop_the_backup(user: User) -> float:
    """Esc is the one key that a backup's box takes."""
    user.press(_ENTER)
    user.until(re.compile(r"\d+%").search)
    _pause(user)
    user.press(_ESC)
    seconds = user.until(lambda text: "Stopping" in text or "Reading the drive" not in text)
    user.until(lambda text: "─ Backup " not in text)
    return seconds


def _screen_first(workspace: Workspace) -> Result:
    with _opened(workspace) as (user, tap):
        user.until(_group)
        while (before := _group(user.text)) != "PRT":
            user.press(_LEFT)
            user.until(lambda text: _group(text) not in ("", before))
        seconds = user.until(_FILLED.search)
        ahead = not tap.was_asked(_AHEAD_OF_PRT)
    return Result(
        "A page of the last group, opened during that read",
        f"filled in {duration(seconds)}",
        "the rest of the drive",
        "first" if ahead else "in its turn",
        "read first",
        ahead,
    )


def _group(text: str) -> str:
    """From the help's title, which is painted after the table above it."""
    return "".join(re.findall(r"─ (\w+)-00 Jump Code", text))
