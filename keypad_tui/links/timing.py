"""Short waits. Links time them with `time.perf_counter`, because on Windows before Python 3.13
`time.monotonic` moves in steps of 15.6 ms, which is four gaps between frames at 9600 bit/s."""

import time

# A processor wakes late from a sleep, so the last part of a wait only yields to other threads.
_LAST_PART = 0.0003


def sleep_until(moment: float) -> None:
    """Return no earlier than this reading of `time.perf_counter`, even if a sleep ends early."""
    while (left := moment - time.perf_counter()) > 0:
        time.sleep(max(left - _LAST_PART, 0))
