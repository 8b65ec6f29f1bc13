"""Prints a Markdown table of the rows that are named, and exits 1 if a target is missed."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.speed import ethernet, keys, memory, serial_line, starting, terminal
from benchmarks.speed.processes import Workspace
from benchmarks.speed.results import Result, load, machine, table

ROWS = {
    "backup": serial_line.backup,
    "refusing": serial_line.refusing,
    "read": serial_line.read,
    "set": serial_line.set_one,
    "frame": starting.first_frame,
    "check": starting.check,
    "keys": keys.key_presses,
    "output": terminal.output,
    "stop": terminal.stop,
    "ethernet": ethernet.plants,
    "memory": memory.monitoring,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)}; all by default")
    names = parser.parse_args().rows or list(ROWS)
    if unknown := [name for name in names if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}. The rows are {', '.join(ROWS)}.")
    started, load_before = time.monotonic(), load()
    results: list[Result] = []
    with tempfile.TemporaryDirectory() as folder:
        workspace = Workspace(Path(folder))
        for name in names:
            print(f"Measuring {name}, at load {load()}", file=sys.stderr)
            results += ROWS[name](workspace)
    print(table(results))
    print(
        f"\n{machine()}. Load {load_before} before and {load()} after. "
        f"The run took {time.monotonic() - started:.0f} s."
    )
    return int(any(result.holds is False for result in results))


if __name__ == "__main__":
    sys.exit(main())
