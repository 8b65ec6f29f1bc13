"""A drive's words at one moment, and the scales, limits and visibility that follow from them."""

from collections import ChainMap
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import Bound, Parameter
from keypad_tui.model.profile.profile import Profile


class Limit(NamedTuple):
    steps: int
    set_by: str = ""  # the code whose value this is
    lifted_by: Condition | None = None  # what a drive needs to go beyond it


class _Layered(ChainMap[str, int]):
    """Validation looks words up by the thousand, and ChainMap's own `get` searches twice."""

    def get(self, code: str, default: Any = None) -> Any:
        word = self.maps[0].get(code)
        return self.maps[1].get(code, default) if word is None else word

    def merged(self) -> dict[str, int]:
        above, below = self.maps
        return {**(below.merged() if isinstance(below, _Layered) else below), **above}


class State:
    """Offline, `assume_defaults` fills in what a project omits. A live drive never does."""

    def __init__(
        self, profile: Profile, words: Mapping[str, int], *, assume_defaults: bool = False
    ) -> None:
        self.profile = profile
        self.words = words
        self.assume_defaults = assume_defaults

    def changed(self, words: Mapping[str, int]) -> "State":
        merged = _Layered(words, self.words)  # type: ignore[arg-type]  # only ever read
        return State(self.profile, merged, assume_defaults=self.assume_defaults)

    def copy_words(self) -> dict[str, int]:
        return self.words.merged() if isinstance(self.words, _Layered) else dict(self.words)

    def word(self, code: str) -> int | None:
        word = self.words.get(code)
        return self.default(code) if word is None and self.assume_defaults else word

    def default(self, code: str) -> int | None:
        parameter = self.profile.parameters.get(code)
        if parameter is None:
            return None
        other = parameter.other_default
        return other.word if other and other.when.holds(self.words.get) else parameter.default

    def holds(self, condition: Condition) -> bool | None:
        return condition.holds(self.word)

    def shown(self, parameter: Parameter) -> bool:
        """Hidden only when that is certain."""
        return not parameter.hidden and self.holds(parameter.shown_when) is not False

    def scale(self, parameter: Parameter) -> tuple[int, str]:
        """The decimals and unit in force."""
        for scale in parameter.scales:
            if self.holds(scale.when):
                return scale.decimals, scale.unit
        return parameter.decimals, parameter.unit

    def number(self, parameter: Parameter, word: int) -> Decimal:
        return Decimal(parameter.steps(word)).scaleb(-self.scale(parameter)[0])

    def limits(self, parameter: Parameter) -> tuple[Limit, Limit]:
        low, high = Limit(parameter.minimum), Limit(parameter.maximum)
        if (cap := parameter.cap) and self.holds(cap.unless) is False:
            high = Limit(cap.maximum, lifted_by=cap.unless)
        floor = self._bound(parameter, parameter.floor, +1)
        if floor and floor.steps >= low.steps:
            low = floor
        ceiling = self._bound(parameter, parameter.ceiling, -1)
        if ceiling and ceiling.steps <= high.steps:
            high = ceiling
        return low, high

    def allows(self, parameter: Parameter, word: int) -> bool:
        if word == 0 and parameter.zero_allowed:
            return True
        if parameter.choices and word not in parameter.choices:
            return False
        if not (parameter.floor or parameter.ceiling or parameter.cap):
            return parameter.minimum <= parameter.steps(word) <= parameter.maximum
        low, high = self.limits(parameter)
        return low.steps <= parameter.steps(word) <= high.steps

    def _bound(self, parameter: Parameter, bound: Bound | None, inward: int) -> Limit | None:
        if bound is None or (word := self.word(bound.code)) is None:
            return None
        source = self.profile.parameters[bound.code]
        decimals, unit = self.scale(parameter)
        source_decimals, source_unit = self.scale(source)
        if unit != source_unit:
            return None
        steps, rest = divmod(source.steps(word) * 10**decimals, 10**source_decimals)
        if rest:  # it lies between two steps, so the inner one is the limit
            return Limit(steps + max(inward, 0), bound.code)
        return Limit(steps + inward if bound.strict else steps, bound.code)
