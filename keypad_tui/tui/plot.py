"""The trend: each chosen value as a strip of bars over time."""

from keypad_tui.jobs.target.values import Value
from keypad_tui.panel.desk import Desk
from keypad_tui.tui.text import FAINT, Line, Span, rule

COLOURS = ("cyan", "yellow", "green", "magenta", "blue")
_BLOCKS = " ▁▂▃▄▅▆▇█"
_AXIS = 9


def plot(numbers: list[float | None], height: int) -> list[tuple[str, str]]:
    """Rows of (axis label, bars), from the top. A sample that is missing leaves a gap."""
    known = [number for number in numbers if number is not None] or [0]
    low, high = min(*known, 0), _round_up(max(*known, 0))
    steps = 8 * height - 1
    eighths = [
        0 if n is None else 1 + round((n - low) / (high - low or 1) * steps) for n in numbers
    ]
    labels = {0: f"{low:g}"} | ({height - 1: f"{high:g}"} if high != low else {})
    return [
        (labels.get(row, ""), "".join(_BLOCKS[max(min(e - 8 * row, 8), 0)] for e in eighths))
        for row in reversed(range(height))
    ]


def _round_up(number: float) -> float:
    """To one significant digit. A scale that followed each new peak would repaint every bar."""
    if number <= 0:
        return 0
    digit, power = map(int, f"{number:.0e}".split("e"))
    rounded = float(f"{digit}e{power}")
    return rounded if rounded >= number else float(f"{digit + 1}e{power}")


def draw_trend(desk: Desk, width: int, height: int) -> list[Line]:
    room = max(width - _AXIS, 1)
    samples = list(desk.samples)
    # The plot moves by half its width at a time, since each move repaints it all.
    first = max(desk.sample_count - room, 0)
    first += -first % max(room // 2, 1)
    shown = samples[max(len(samples) - (desk.sample_count - first), 0) :]
    each = max((height - 1) // max(len(desk.trend), 1) - 1, 1)
    lines = []
    for code, colour in zip(desk.trend, COLOURS, strict=False):
        values = [sample.values.get(code) for sample in shown]
        latest = values[-1].text if values and values[-1] else "no value"
        lines.append(rule(f"{desk.profile.parameter(code).title}  {latest}", width))
        for label, bars in plot([_number(value) for value in values], each):
            lines.append([Span(f"{label:>{_AXIS - 2}} │", FAINT), Span(bars, colour)])
    if shown:
        start, end = (f"{sample.time:%H:%M:%S}" for sample in (shown[0], shown[-1]))
        lines.append([Span(f"{'':{_AXIS}}{start} to {end}, {len(samples)} samples kept", FAINT)])
    return lines


def _number(value: Value | None) -> float | None:
    return value.value if value and isinstance(value.value, int | float) else None
