"""The keypad's display: its size, and one line of it."""

from typing import NamedTuple

WIDTH = 28
HEIGHT = 7


class LcdLine(NamedTuple):
    text: str
    inverted: range = range(0)
