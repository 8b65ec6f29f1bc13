import pytest

from keypad_tui.jobs.doctor import sampling
from keypad_tui.sim.ls import leds as is7_leds


class Clock:
    now = 0.12
    stretch = 1

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds * self.stretch


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """The sampler and the simulated LEDs share a clock that moves only when the sampler sleeps."""
    shared = Clock()
    monkeypatch.setattr(sampling, "time", shared)
    monkeypatch.setattr(is7_leds, "time", shared)
    return shared
