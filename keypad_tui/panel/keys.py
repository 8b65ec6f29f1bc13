"""The keypad's keys, and the few that a computer adds."""

from enum import StrEnum


class Key(StrEnum):
    MODE = "mode"
    ENTER = "enter"
    ESC = "escape"
    UP = "up"
    DOWN = "down"
    LEFT = "left"
    RIGHT = "right"
    MULTI = "multi"
    FWD = "fwd"
    REV = "rev"
    STOP = "stop"
    BACKSPACE = "backspace"
    PAGE_UP = "pageup"
    PAGE_DOWN = "pagedown"
    HOME = "home"
    END = "end"


_MOVES = {Key.UP: -1, Key.DOWN: 1, Key.PAGE_UP: -10, Key.PAGE_DOWN: 10}


def moved(index: int, count: int, key: str) -> int | None:
    """Where a key takes the cursor in a list. None for a key that does not move it."""
    if key in (Key.HOME, Key.END):
        return 0 if key == Key.HOME else max(count - 1, 0)
    if key not in _MOVES:
        return None
    step = _MOVES[Key(key)]
    if abs(step) == 1:
        return (index + step) % max(count, 1)
    return max(min(index + step, count - 1), 0)
