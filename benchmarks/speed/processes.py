"""Running and timing whole processes, from before their start until after their exit."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[2]
# What the installed `keypad` script does, but certainly with this checkout's code.
KEYPAD = (sys.executable, "-c", "from keypad_tui.cli.main import main; main()")


class Finished(NamedTuple):
    seconds: float
    stdout: str


class Workspace:
    """A scratch folder, and an environment that keeps the user's own files out of the figures."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.environment = {
            **os.environ,
            # Not KEYPAD_HOME, which would spare each run the search for these folders.
            **{f"XDG_{use}_HOME": str(folder / use) for use in ("CACHE", "CONFIG", "STATE")},
            "PYTHONPATH": str(ROOT),
            "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),
        }
        self.environment.pop("KEYPAD_HOME", None)
        # An installed program has its bytecode. Each row runs once untimed, to write it.
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def run(self, *command: object, **variables: str) -> Finished:
        """A run that fails ends the benchmark, since its time would mean nothing."""
        started = time.perf_counter()
        done = subprocess.run(
            list(map(str, command)),
            cwd=self.folder,
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        seconds = time.perf_counter() - started
        require(not done.returncode, f"{command} failed:\n{done.stdout[-2000:]}{done.stderr}")
        return Finished(seconds, done.stdout)

    def keypad(self, *arguments: object, **variables: str) -> Finished:
        return self.run(*KEYPAD, *arguments, **variables)

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.folder))


def require(condition: object, reason: str) -> None:
    if not condition:
        raise SystemExit(f"The benchmark cannot go on: {reason}")


def in_turn(rounds: int, *contenders: Callable[[], T]) -> list[tuple[T, ...]]:
    """Each contender's outcomes. They take turns, so that a busy period slows all alike."""
    return list(zip(*([each() for each in contenders] for _ in range(rounds)), strict=True))


def median_seconds(runs: Iterable[Finished]) -> float:
    return statistics.median(run.seconds for run in runs)
