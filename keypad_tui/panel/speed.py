"""The speed of a test run. It runs on the screen's thread."""

from collections.abc import Callable
from functools import partial

from keypad_tui.drives.reading import Reading
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.values.display import value_text
from keypad_tui.panel.poller import Poller


class SpeedControl:
    """One write is under way at a time. Of the keys pressed meanwhile, only the sum is sent."""

    def __init__(
        self,
        poller: Poller,
        settled: Callable[[str], None],
        failed: Callable[[KeypadError], None],
    ) -> None:
        self._poller, self._data = poller, poller.data
        self._settled, self._failed = settled, failed
        self._wanted: int | None = None  # until it has been read back
        self._waiting: Callable[[], None] | None = None

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    def set(self, word: int) -> None:
        busy, self._wanted = self.busy, word
        if not busy:
            self._send(word)

    def step(self, hertz: int) -> None:
        """Below the lowest frequency comes 0, where the drive takes that."""
        state, code = self._data.values.current, self._data.traits.setpoint
        parameter = state.profile.parameter(code)
        now = (state.word(code) or 0) if self._wanted is None else self._wanted
        low, high = (limit.steps for limit in state.limits(parameter))
        word = now + hertz * 10 ** state.scale(parameter)[0]
        to_zero = hertz < 0 and word < low and parameter.zero_allowed
        self.set(0 if to_zero else max(min(word, high), low))

    def when_set(self, start: Callable[[], None]) -> None:
        """A start waits for the speed that was typed before it, and is dropped if that fails."""
        if self._wanted is None:
            start()
        else:
            self._waiting = start

    def _send(self, word: int) -> None:
        job = partial(self._poller.run_keys.set_speed, word)
        self._poller.run(job, lambda _: self._written(word), self._not_written)

    def _take_read_back(self) -> None:
        self._data.values.take(Reading(self._poller.run_keys.temporary.take_read_back()))

    def _written(self, word: int) -> None:
        self._take_read_back()
        if self._wanted is not None and self._wanted != word:
            self._send(self._wanted)
            return
        state = self._data.values.current
        speed = value_text(state, state.profile.parameter(self._data.traits.setpoint), word)
        start, self._waiting, self._wanted = self._waiting, None, None
        if start:
            start()
        self._settled(f"The set frequency is {speed}. It was read back, and is not saved.")

    def _not_written(self, error: KeypadError) -> None:
        self._take_read_back()
        self._waiting = self._wanted = None
        self._failed(error)
