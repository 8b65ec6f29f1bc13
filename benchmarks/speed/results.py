"""What a row found, and the table that shows it."""

import os
import platform
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

_VERDICTS = {True: "yes", False: "**no**", None: ""}


class Result(NamedTuple):
    work: str
    ours: str
    against: str = ""
    figure: str = ""
    target: str = ""
    holds: bool | None = None  # None for a figure that has no target


def at_most(work: str, ours: str, against: str, ratio: float, limit: float | None) -> Result:
    if limit is None:
        return Result(work, ours, against, f"{ratio:.2f}×")
    return Result(work, ours, against, f"{ratio:.2f}×", f"at most {limit:g}×", ratio <= limit)


def count_at_most(work: str, count: float, limit: int, unit: str) -> Result:
    return Result(work, f"{count:.0f} {unit}", target=f"at most {limit}", holds=count <= limit)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.{int(seconds < 0.1)}f} ms"


def table(results: Iterable[Result]) -> str:
    head = ["Work", "keypad", "Measured against", "Result", "Target", "Holds"]
    rows = [[*result[:-1], _VERDICTS[result.holds]] for result in results]
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *rows])


def load() -> str:
    return f"{os.getloadavg()[0]:.1f}"


def machine() -> str:
    cpus = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", cpus.read_text()) if cpus.exists() else None
    return (
        f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}"
    )
