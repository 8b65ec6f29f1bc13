"""A word's bits, in as many columns as their names allow."""

from collections.abc import Sequence

from rich.text import Text
from textual.geometry import Size

from keypad_tui.jobs.cyclic.exchange import Bit
from keypad_tui.tui.widgets.text import FAINT, GOOD, plain_line

_GAP = 2
_FEWEST_ROWS = 3


def bit_rows(bits: Sequence[Bit], room: Size, *, stale: bool) -> list[Text]:
    cells = [_cell(bit, stale=stale) for bit in bits]
    for height in range(_FEWEST_ROWS, room.height + 1):
        columns = [cells[first : first + height] for first in range(0, len(cells), height)]
        widths = [max(cell.cell_len for cell in column) for column in columns]
        if (excess := sum(widths) + _GAP * (len(widths) - 1) - room.width) <= 0:
            break
    for _ in range(excess if widths else 0):
        widths[widths.index(max(widths))] -= 1
    for column, each in zip(columns, widths, strict=True):
        for cell in column:
            cell.truncate(max(each, 1), overflow="ellipsis", pad=True)
    return [Text(" " * _GAP).join(cells[row::height]) for row in range(min(height, len(cells)))]


def _cell(bit: Bit, *, stale: bool) -> Text:
    style = FAINT if stale or bit.on is None else f"bold {GOOD}" if bit.on else ""
    return plain_line(f"{bit.number:>2} [{bit.digit}] {bit.name}", style)
