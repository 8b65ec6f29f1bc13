"""Fresh proof that the terminal answers. Without it nobody could press STOP.

Output proves nothing, since it drains into the buffers of a frozen SSH link for minutes. So the
terminal is asked for its status, and only while the run keys need to know.
"""

import math
import threading
import time
from collections.abc import Callable

_ASK_INTERVAL = 0.5


class Presence:
    """The line's thread calls `watch` and `stop_watching`. The input thread calls the others."""

    def __init__(self) -> None:
        self.attached = False  # a screen that is drawn in memory has no terminal to ask
        self.watching = False
        self.awaits_answer = False
        self.answered = threading.Event()
        self._on_silence: Callable[[], None] | None = None
        self._timeout = math.inf
        self._answered_at = self._ask_at = 0.0

    def watch(self, timeout: float, on_silence: Callable[[], None]) -> None:
        """`on_silence` is called once, from the input thread, and must not block."""
        self._answered_at, self._ask_at, self.awaits_answer = time.monotonic(), 0.0, False
        self._timeout, self._on_silence = timeout, on_silence
        self.answered.clear()
        self.watching = self.attached

    def stop_watching(self) -> None:
        self.watching = False

    @property
    def silent(self) -> bool:
        """Once true, it stays so until the next `watch`."""
        return self.watching and time.monotonic() > self._answered_at + self._timeout

    def take_answer(self) -> None:
        self.awaits_answer = False
        if not self.silent:
            self._answered_at = time.monotonic()
            self._ask_at = self._answered_at + _ASK_INTERVAL
            self.answered.set()

    def ask_soon(self) -> None:
        self._ask_at = 0.0

    def tick(self, ask: Callable[[], object]) -> None:
        """One request is out at a time, so that a backlog of old answers is not taken as proof."""
        if self.silent:
            on_silence, self._on_silence = self._on_silence, None
            if on_silence:
                on_silence()
        elif self.watching and not self.awaits_answer and time.monotonic() >= self._ask_at:
            self.awaits_answer = True
            ask()


# A process has one terminal.
presence = Presence()
