"""The fault campaign: applies and backups over bad lines, judged against the simulator's truth.

python -m benchmarks.soak [--runs 10000] [--seed 1] [--only NUMBER]
"""

import argparse
import gc
import os
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

from benchmarks.soak_judge import Kind
from benchmarks.soak_run import Run, Wire

# To add a link, give it a server in the simulator and a line here.
WIRES = (
    Wire("rtu", "is7", "canopen", "COM-01"),
    Wire("tcp", "is7", "rapienet", "COM-13"),
    Wire("rtu+tcp", "is7", "none", "COM-01"),
    Wire("tcp", "is7", "profibus", "COM-01"),  # through a gateway
    Wire("lsbus", "is7", "canopen", "COM-01"),
    Wire("rtu", "f7", "si-p1"),
    Wire("rtu+tcp", "g5", "none"),
    Wire("enip", "is7", "rapienet", "COM-13"),
    Wire("canopen", "is7", "canopen", "COM-07"),
    Wire("profibus", "is7", "profibus", "COM-07"),
    Wire("profibus", "is7", "profibus", "COM-07", "access=dpv1"),
    Wire("profibus", "g7", "si-p1"),
    Wire("profibus", "f7", "si-p1", "", "module=16-word"),
)
_BATCH = 250
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_MEMORY_FOLDER = Path("/dev/shm")  # where syncing the journal costs nothing
_ENDINGS = ("complete", "incomplete", "stopped")


def campaign(
    numbers: Iterable[int],
    folder: Path,
    *,
    seed: int = 1,
    timeout: float = 0.15,
    threads: int = 12,
    wires: Sequence[Wire] = WIRES,
) -> list[Run]:
    """Runs mostly wait, so many go at once. The seed and a run's number fix its job and faults."""

    def run(number: int) -> Run:
        done = Run(wires[number % len(wires)], seed, number, timeout).carry_out(folder)
        if not done.findings and threads > 1:
            done.events.clear()
        return done

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(run, numbers))


def _in_own_folder(numbers: Iterable[int], **settings: Any) -> list[Run]:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    with (
        tempfile.TemporaryDirectory(
            dir=_MEMORY_FOLDER if _MEMORY_FOLDER.is_dir() else None
        ) as folder,
        # Each port is the run's own, and a search of all processes for its holder is slow.
        mock.patch("keypad_tui.links.serial_stream.holder_of", return_value=""),
    ):
        os.environ["KEYPAD_HOME"] = folder  # keeps these applies out of the user's journal
        return campaign(numbers, Path(folder), **settings)


def _in_turn(wires: list[Wire]) -> list[Wire]:
    """PROFIBUS has the most variants and the slowest runs, so each of those gets half a share."""
    return wires + [wire for wire in wires if wire.scheme != "profibus"]


def _table_row(name: str, runs: Sequence[Run]) -> list[object]:
    jobs, endings = Counter(run.job for run in runs), Counter(run.ending for run in runs)
    found = Counter(kind for run in runs for kind in {each.kind for each in run.findings})
    return [
        name,
        jobs["apply"],
        jobs["backup"],
        sum(run.struck > 0 for run in runs),
        *(endings[ending] for ending in _ENDINGS),
        sum(run.undone for run in runs),
        sum(run.finished for run in runs),
        *(found[kind] for kind in Kind),
    ]


def table(runs: Sequence[Run]) -> str:
    head = ["link", "applies", "backups", "hit by a fault", *_ENDINGS, "undos", "finishes", *Kind]
    wires = dict.fromkeys(run.wire for run in runs)
    rows = [_table_row(str(wire), [run for run in runs if run.wire == wire]) for wire in wires]
    lines = [head, ["---"] * len(head), *rows, _table_row("all", runs)]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def main() -> int:
    parser = argparse.ArgumentParser(description="Run the fault campaign.")
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=0.15, help="each link's, in seconds")
    parser.add_argument("--threads", type=int, default=12, help="in each process")
    parser.add_argument("--processes", type=int, default=8)
    parser.add_argument("--link", choices=sorted({wire.scheme for wire in WIRES}))
    parser.add_argument("--stories", action="store_true", help="show how each finding came about")
    parser.add_argument("--only", type=int, metavar="NUMBER", help="one run, with its frames")
    given = parser.parse_args()
    alone = given.only is not None
    started = time.monotonic()
    numbers = [given.only] if alone else range(given.runs)
    size = max(min(_BATCH, len(numbers) // given.processes), 1)
    batches = [numbers[first : first + size] for first in range(0, len(numbers), size)]
    run_batch = partial(
        _in_own_folder,
        seed=given.seed,
        timeout=given.timeout,
        threads=1 if alone else given.threads,
        wires=_in_turn([wire for wire in WIRES if given.link in (None, wire.scheme)]),
    )
    runs: list[Run] = []
    with ProcessPoolExecutor(given.processes) as pool:
        for batch in pool.map(run_batch, batches):
            for run in batch:
                if alone or (given.stories and run.findings):
                    print(*run.events, sep="\n")
                for finding in run.findings:
                    print(f"Run {run.number}, {run.wire}: {finding.what}", flush=True)
            runs += batch
            print(f"{len(runs)} of {len(numbers)} runs", file=sys.stderr)
    print(table(runs))
    kinds = Counter(kind for run in runs for kind in run.kinds)
    print("\nRuns with each fault:", ", ".join(f"{kind} {n}" for kind, n in sorted(kinds.items())))
    times = os.times()
    cpu = (times.children_user + times.children_system) / max(len(runs), 1)
    print(
        f"Seed {given.seed}, {time.monotonic() - started:.0f} s, {cpu:.3f} s of CPU for each run."
    )
    return int(any(run.findings for run in runs))


if __name__ == "__main__":
    sys.exit(main())
