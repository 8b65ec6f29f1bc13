"""Whether a drive is known not to watch its built-in port, where each request takes long."""

import math
import time
from collections.abc import Mapping

from keypad_tui.model.profile.conditions import Condition

_TRUSTED_SECONDS = 10  # somebody at the keypad may change a source


class SerialWatch:
    """It asks nothing, and only notes what other requests show."""

    def __init__(self, condition: Condition | None) -> None:
        self._condition = condition
        self._off_until = -math.inf

    @property
    def is_off(self) -> bool:
        return time.monotonic() < self._off_until

    def note(self, *, may_be_on: bool) -> None:
        self._off_until = -math.inf if may_be_on else time.monotonic() + _TRUSTED_SECONDS

    def note_reading(self, words: Mapping[str, int]) -> None:
        if self._condition and (on := self._condition.holds(words.get)) is not None:
            self.note(may_be_on=on)

    def note_write(self, code: str) -> None:
        if self._condition and code in self._condition.codes:
            self.note(may_be_on=True)
