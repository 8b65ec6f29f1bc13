"""The values that are plotted, and their recent samples."""

from collections import deque
from collections.abc import Iterable, Mapping

from keypad_tui.jobs.target.values import Value
from keypad_tui.jobs.target.watch import Sample, now

_SAMPLES_KEPT = 7200


class Trend:
    def __init__(self, codes: Iterable[str]) -> None:
        self.codes = list(codes)
        self.samples: deque[Sample] = deque(maxlen=_SAMPLES_KEPT)

    def record(self, values: Mapping[str, Value]) -> None:
        """With no values, it marks a gap."""
        self.samples.append(Sample(now(), values))
