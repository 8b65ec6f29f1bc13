"""The speed of a test run. It runs on the screen's thread."""

from collections.abc import Callable
from functools import partial

from keypad_tui.drives.reading import Reading
from keypad_tui.model.errors import KeypadError, Refused
from keypad_tui.model.values.display import value_text
from keypad_tui.panel.poller import Poller
from keypad_tui.panel.target_data import TargetData


def _speed_limits(data: TargetData) -> list[int]:
    """The motor's lowest and highest speed. Empty unless both are known to be active."""
    state = data.values.current
    parameters = map(state.profile.parameter, data.traits.speed_limits)
    words = [state.word(each.code) for each in parameters if state.holds(each.shown_when)]
    known = [word for word in words if word is not None]
    return known if len(known) == 2 else []


def limit_remark(data: TargetData, word: int) -> str:
    """For a set frequency at which the drive will not run. Otherwise empty."""
    limits = _speed_limits(data)
    if not limits or limits[0] <= word <= limits[1]:
        return ""
    side = 0 if word < limits[0] else 1
    parameter = data.profile.parameter(data.traits.speed_limits[side])
    speed = value_text(data.values.current, parameter, limits[side])
    return f"{parameter.label} makes the motor run at {speed}."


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
        self.in_doubt = False  # the last speed was not read back, so the old one may be active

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
        slowest, fastest = _speed_limits(self._data) or (0, high)
        word = min(max(word, slowest), fastest, high)
        if word < low:
            word = 0 if hertz < 0 and parameter.zero_allowed else low
        # From outside the limits, a key must not move the wrong way.
        self.set(max(word, now) if hertz > 0 else min(word, now))

    def when_set(self, start: Callable[[], None]) -> None:
        """A start waits for the speed that was typed before it, and is dropped if that fails."""
        if self._wanted is not None:
            self._waiting = start
        elif self.in_doubt and self._poller.run_keys.armed:
            self._failed(
                Refused(
                    "The last speed was not read back, so the run command was not sent. "
                    "Type the speed again."
                )
            )
        else:
            start()

    def _send(self, word: int) -> None:
        job = partial(self._poller.run_keys.set_speed, word)
        self._poller.run(job, lambda _: self._written(word), self._not_written)

    def _take_read_back(self) -> None:
        self._data.values.take(Reading(self._poller.run_keys.temporary.take_read_back()))

    def _written(self, word: int) -> None:
        self._take_read_back()
        self.in_doubt = False
        if self._wanted is not None and self._wanted != word:
            self._send(self._wanted)
            return
        state = self._data.values.current
        speed = value_text(state, state.profile.parameter(self._data.traits.setpoint), word)
        start, self._waiting, self._wanted = self._waiting, None, None
        if start:
            start()
        remark = limit_remark(self._data, word) or "It was read back, and is not saved."
        self._settled(f"The set frequency is {speed}. {remark}")

    def _not_written(self, error: KeypadError) -> None:
        self._take_read_back()
        self._waiting = self._wanted = None
        self.in_doubt = True
        self._failed(error)
