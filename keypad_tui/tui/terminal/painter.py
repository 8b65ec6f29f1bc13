"""Turns each frame into the few bytes that change the terminal from the frame before.

Textual repaints a whole table when one of its cells changes, which is slow over SSH.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len
from rich.color import ColorSystem
from rich.style import Style
from textual.strip import Strip

# Moving the cursor costs about as many bytes as painting this many cells again.
_SHORTEST_JUMP = 7
_ATTRIBUTES = {"bold": 1, "dim": 2, "italic": 3, "underline": 4, "reverse": 7, "strike": 9}


class _Pen(NamedTuple):
    """A style as the parameters of an SGR sequence."""

    attributes: str = ""
    foreground: str = "39"
    background: str = "49"

    @property
    def shows_on_a_space(self) -> bool:
        return any(number in self.attributes for number in "479")


_Cell = tuple[str, _Pen]


class Painter:
    def __init__(self, colours: ColorSystem | None) -> None:
        # The theme keeps to the 256 colours, whose codes are half as long as those of true colour.
        self._colours = ColorSystem.EIGHT_BIT if colours is ColorSystem.TRUECOLOR else colours
        self._frame: Sequence[Strip] = ()
        self._pen = _Pen()

    def forget(self) -> None:
        """The next frame is painted whole."""
        self._frame = ()

    def paint(self, frame: Sequence[Strip]) -> str:
        before = self._frame if len(self._frame) == len(frame) else [Strip([])] * len(frame)
        self._frame, self._pen = frame, _Pen()
        text = "".join(
            piece
            for y, (old, new) in enumerate(zip(before, frame, strict=True))
            if old != new
            for piece in self._paint_line(y, self._cells(old), self._cells(new))
        )
        return text if self._pen == _Pen() else f"{text}\x1b[m"

    def _cells(self, strip: Strip) -> list[_Cell]:
        cells: list[_Cell] = []
        for text, style, _ in strip:
            pen = _pen_for(style, self._colours)
            blank = pen if pen.shows_on_a_space else _Pen(background=pen.background)
            cells += [(character, blank if character == " " else pen) for character in text]
        return cells

    def _paint_line(self, y: int, old: list[_Cell], new: list[_Cell]) -> Iterator[str]:
        for start, end in _changed_spans(old, new):
            yield f"\x1b[{y + 1};{start + 1}H"
            for character, pen in new[start:end]:
                if pen != self._pen and not self._same_on_a_space(character, pen):
                    yield self._change_to(pen)
                yield character

    def _same_on_a_space(self, character: str, pen: _Pen) -> bool:
        plain = not (pen.shows_on_a_space or self._pen.shows_on_a_space)
        return character == " " and plain and pen.background == self._pen.background

    def _change_to(self, pen: _Pen) -> str:
        old, self._pen = self._pen, pen
        codes = []
        if old.attributes and old.attributes != pen.attributes:
            codes, old = ["0"], _Pen()
        codes += [new for new, was in zip(pen, old, strict=True) if new != was]
        return f"\x1b[{';'.join(codes)}m"


def _changed_spans(old: list[_Cell], new: list[_Cell]) -> list[tuple[int, int]]:
    # With wide or combining characters, a character's index is not its column.
    if len(old) != len(new) or not all(c < "\u0300" or cell_len(c) == 1 for c, _ in (*old, *new)):
        return [(0, len(new))]
    spans: list[tuple[int, int]] = []
    for x, (before, after) in enumerate(zip(old, new, strict=True)):
        if before != after:
            joined = spans and x - spans[-1][1] < _SHORTEST_JUMP
            start = spans.pop()[0] if joined else x
            spans.append((start, x + 1))
    return spans


@lru_cache(maxsize=1024)
def _pen_for(style: Style | None, colours: ColorSystem | None) -> _Pen:
    if style is None:
        return _Pen()
    pen = _Pen(";".join(str(n) for name, n in _ATTRIBUTES.items() if getattr(style, name)))
    if colours and style.color:
        codes = style.color.downgrade(colours).get_ansi_codes()
        pen = pen._replace(foreground=";".join(codes))
    if colours and style.bgcolor:
        codes = style.bgcolor.downgrade(colours).get_ansi_codes(foreground=False)
        pen = pen._replace(background=";".join(codes))
    return pen
