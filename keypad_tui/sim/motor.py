"""A motor on a fan: enough physics for a demo. Its figures describe no real machine."""

import math
import time
from dataclasses import dataclass, field


@dataclass
class Motor:
    hertz: float = 0.0  # negative in reverse
    target: float = 0.0
    _moved_at: float = field(default_factory=time.monotonic)

    def advance(self, speeding_up: float, slowing_down: float, until: float | None = None) -> None:
        """Move towards the target at these rates, in hertz per second."""
        now = time.monotonic() if until is None else max(until, self._moved_at)
        elapsed, self._moved_at = now - self._moved_at, now
        # A reversal goes through standstill.
        goal = 0.0 if self.hertz * self.target < 0 else self.target
        step = elapsed * (speeding_up if abs(goal) > abs(self.hertz) else slowing_down)
        self.hertz = min(max(goal, self.hertz - step), self.hertz + step)

    @property
    def accelerating(self) -> bool:
        return self.hertz * self.target >= 0 and abs(self.hertz) < abs(self.target)

    @property
    def decelerating(self) -> bool:
        return self.hertz != self.target and not self.accelerating

    def load(self, base_hertz: float, ramp_seconds: float) -> float:
        """Current as a share of the rated current."""
        if not self.hertz:
            return 0.0
        speed = abs(self.hertz) / base_hertz
        inertia = 1.5 / max(ramp_seconds, 0.1) if self.accelerating else 0.0
        return 0.35 + 0.5 * speed**2 + inertia + 0.01 * math.sin(3 * self._moved_at)
