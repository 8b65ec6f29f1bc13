"""Times one pass of keypad scan over a simulated RS-485 line: python -m benchmarks.scan"""

import json
import statistics
import subprocess
import sys
import time

from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve

RUNS = 5
STATIONS = [1, 17, 250]
TARGET_SECONDS = 20


def time_scan(link: str) -> float:
    """From the command's start to its exit."""
    command = [sys.executable, "-m", "keypad_tui", "scan", link, "--json"]
    start = time.monotonic()
    run = subprocess.run(command, capture_output=True, check=True)
    seconds = time.monotonic() - start
    found = [each["id"] for each in json.loads(run.stdout) if each["model"] == "is7"]
    if found != STATIONS:
        raise SystemExit(f"The scan should find the stations {STATIONS}, but found {found}.")
    return seconds


def main() -> int:
    drives = [simulate("is7", card="none", delay="0.005") for _ in STATIONS]
    for drive, station in zip(drives, STATIONS, strict=True):
        drive.preset({"COM-01": station})
    with serve("rtu", *drives, place=Place(paced=True)) as server:
        times = [time_scan(f"{server.link.partition('?')[0]}?baud=9600") for _ in range(RUNS)]
    median = statistics.median(times)
    print(
        f"Ids 1-250 at 9600 bit/s: {median:.1f} s ({min(times):.1f} to {max(times):.1f} s "
        f"in {RUNS} runs). The target is under {TARGET_SECONDS} s."
    )
    return int(median >= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
