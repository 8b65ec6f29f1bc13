"""The pause between a reply and the next request, for devices that are slow to listen again."""

from collections import deque

_FIRST_WIDENING = 0.01
_WIDEST = 0.25
_FACTOR = 3
# So many answers after as short a pause show that a silence had another cause.
_ANSWERS_TO_CLEAR = 3


class Gap:
    """Starts at nothing, and widens when a request that closely followed a reply gets no answer.
    `given` is the DRIVE's `gap=`, which fixes it. The bus's own minimum is the caller's to keep.

    Each `pause` is the time from the last byte heard until the request was sent.
    """

    def __init__(self, given: str = "") -> None:
        self.seconds = float(given or 0)
        self._fixed = bool(given)
        self._answered_pauses: deque[float] = deque(maxlen=32)

    def answered(self, pause: float) -> None:
        self._answered_pauses.append(pause)

    def unanswered(self, pause: float) -> None:
        as_short = sum(each <= 1.1 * pause for each in self._answered_pauses)
        if not self._fixed and pause < _WIDEST and as_short < _ANSWERS_TO_CLEAR:
            self.seconds = min(max(self.seconds, _FACTOR * pause, _FIRST_WIDENING), _WIDEST)
