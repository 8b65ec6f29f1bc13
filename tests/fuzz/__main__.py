"""Gives each parser damaged input, which must end in a result or in our own error, and quickly."""

import argparse
import contextlib
import itertools
import os
import random
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from tests.fuzz.targets import TARGETS, run_case
from tests.support.guard import sitecustomize  # noqa: F401  # refuses any dial beyond loopback

# Processor time, so that a busy computer finds no fault.
SLOW_SECONDS = 3.0


def fuzz(target, seeds, seconds):
    counts, slowest = Counter(), 0.0
    deadline = time.monotonic() + seconds
    for seed in seeds:
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.chdir(folder),
        ):
            os.environ["KEYPAD_HOME"] = str(Path(folder, "home"))
            start, fault = time.process_time(), ""
            try:
                counts["taken" if run_case(target, seed) else "refused"] += 1
            except Exception:
                fault = traceback.format_exc(-4)[-2000:]
            spent = time.process_time() - start
        slowest = max(slowest, spent)
        if fault or spent > SLOW_SECONDS:
            counts["faults"] += 1
            print(fault or f"It took {spent:.1f} s.")
            print(f'Repeat it with: make fuzz ONLY="{target} --seed {seed} --seconds 0"')
        if time.monotonic() > deadline:
            break
    figures = ", ".join(f"{counts[kind]} {kind}" for kind in ("taken", "refused", "faults"))
    print(f"{target}: {figures}; the slowest took {slowest:.2f} s", flush=True)
    return counts["faults"]


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"any of {', '.join(TARGETS)}; all by default")
    parser.add_argument("--seconds", type=float, default=10, help="for each target")
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="the first one")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"there is no target {unknown.pop()}")
    targets = options.targets or TARGETS
    faults = sum(fuzz(each, itertools.count(options.seed), options.seconds) for each in targets)
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    main()
