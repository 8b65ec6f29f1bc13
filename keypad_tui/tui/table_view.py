"""Beside the keypad: the whole list that the display shows three codes of."""

from keypad_tui.panel.editors import ListEditor
from keypad_tui.panel.lcd import STAGED_MARK, option_marks
from keypad_tui.panel.panel import Mode, Panel
from keypad_tui.panel.rows import Row
from keypad_tui.tui.text import (
    ACCENT,
    FAINT,
    HEAD,
    PLAIN,
    SELECTED,
    STAGED,
    STRONG,
    Line,
    Span,
    fit,
)

HEAD_LINES = 2
_WIDE = 76
_TITLES = {Mode.MON: "Monitors", Mode.USER: "Your own list", Mode.TRP: "Seen since connecting"}


def page_of(index: int, height: int) -> slice:
    """The table turns whole pages. Scrolling by a row would repaint all rows at every key."""
    room = max(height - HEAD_LINES, 1)
    return slice(index - index % room, index - index % room + room)


def tabs(panel: Panel) -> list[str]:
    """The groups in PAR mode, and otherwise the modes."""
    if panel.mode is Mode.PAR:
        return [group.name for group in panel.groups()]
    return list(panel.modes())


def tab_at(panel: Panel, x: int) -> str | None:
    for name in tabs(panel):
        x -= len(name) + 1
        if x < 0:
            return name
    return None


def draw_table(panel: Panel, width: int, height: int) -> list[Line]:
    current = panel.group.name if panel.group else panel.mode
    tab_line = [
        span
        for name in tabs(panel)
        for span in (Span(name, f"bold reverse {ACCENT}" if name == current else PLAIN), Span(" "))
    ]
    if isinstance(panel.editor, ListEditor):
        return [tab_line, *_options(panel, panel.editor, width, height)]
    entries, index = panel.entries(), panel.index
    page = page_of(index, height)
    rows = [panel.row(entry) for entry in entries[page]]
    lines = [
        _line(panel, row, width, selected=place == index)
        for place, row in enumerate(rows, page.start)
    ]
    return [tab_line, _heading(panel, width, f"{index + 1}/{len(entries)}" * bool(entries)), *lines]


def _side_columns(panel: Panel, width: int) -> list[int]:
    """The widths of the columns to the right of the value."""
    if panel.mode is Mode.MON:
        return []
    if panel.mode is Mode.TRP:
        return [10]
    return [min(width // 5, 24)] * 2 if width >= _WIDE else [13]


def _heading(panel: Panel, width: int, position: str) -> Line:
    title = panel.group.title if panel.group else _TITLES[panel.mode]
    if panel.desk.changed_only and panel.mode is Mode.PAR:
        title = "Changed only"
    side = _side_columns(panel, width)
    names = ["Time"] if panel.mode is Mode.TRP else ["Default", "Staged"]
    if len(side) == 1 and panel.mode is not Mode.TRP:
        names = ["Default/*New"]
    right = "Value" + "".join(name.rjust(room) for name, room in zip(names, side, strict=False))
    return [Span(fit(f"{title} {position}", width - len(right)) + right, HEAD)]


def _line(panel: Panel, row: Row, width: int, *, selected: bool) -> Line:
    side = _side_columns(panel, width)
    staged = f"{STAGED_MARK}{row.staged}" if row.staged else ""
    cramped = side and len(row.default) >= side[0]
    default = (
        "same" if cramped and row.value.strip("!()") == row.default.strip("()") else row.default
    )
    cells = [default, staged] if len(side) == 2 else [staged or default]
    right = "".join(f" {cell}".rjust(room) for cell, room in zip(cells, side, strict=False))
    number = "" if panel.mode is Mode.MON else f"{row.number}{row.mark or ' '} "
    name = f"{row.name}{row.mark}" if panel.mode is Mode.MON else row.meaning or row.name
    room = width - len(right) - len(row.value) - 1
    detail = row.meaning or row.points_at
    if detail and len(number + row.name + detail) + 2 <= room:
        name = f"{row.name}: {detail}"
    text = f"{fit(number + name, room)} {row.value}{right}"
    style = STAGED if staged else FAINT if row.greyed else STRONG if row.differs else PLAIN
    return [Span(text, f"{SELECTED} {STAGED if staged else ''}" if selected else style)]


def _options(panel: Panel, editor: ListEditor, width: int, height: int) -> list[Line]:
    page = page_of(editor.index, height)
    position = f"{editor.index + 1}/{len(editor.options)}" if editor.options else "none match"
    marks = "D default, C current"
    lines = [[Span(fit(f"Choices {position}", width - len(marks)) + marks, HEAD)]]
    for place, option in enumerate(editor.options[page], page.start):
        text = fit(f"{option.number:>4}  {option.label}", width - 2)
        text += option_marks(panel.desk, editor, option.word).rjust(2)
        lines.append([Span(text, SELECTED if place == editor.index else PLAIN)])
    return lines
