"""The parts of a plan, which refuse every change.

They are a real list and a real dict, since programs compare, slice, add and serialise them.
"""

from dataclasses import FrozenInstanceError
from typing import Any, NoReturn, TypeVar

from keypad_tui.model.values.state import State

T = TypeVar("T")


def _refuse(*_: Any, **__: Any) -> NoReturn:
    raise FrozenInstanceError("A plan cannot be changed. Make a new one.")


class FrozenList(list[T]):
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenList, (list(self),)


class FrozenDict(dict[str, T]):
    clear = pop = popitem = setdefault = update = _refuse
    __setitem__ = __delitem__ = __ior__ = _refuse

    def __reduce__(self) -> tuple[object, ...]:
        return FrozenDict, (dict(self),)


class FrozenState(State):
    """A copy, so that it does not follow the words that it was made from."""

    __setattr__ = __delattr__ = _refuse

    def __init__(self, state: State) -> None:
        vars(self).update(vars(state), words=FrozenDict(state.copy_words()))
