"""The whole list of which the display shows three codes."""

from functools import lru_cache

from rich.text import Text

from keypad_tui.panel.panel import Mode, Panel
from keypad_tui.panel.rows import Row
from keypad_tui.tui.widgets.table import Cells, Column
from keypad_tui.tui.widgets.text import CAUTION, FAINT, STRONG, plain_line

# From this width on, names are whole, and the evidence is in words.
_WIDE = 76
_NARROW_DEFAULT = 9
_TITLES = {Mode.MON: "Monitors", Mode.USER: "Your own list", Mode.TRP: "Trips"}
_EVIDENCE = {"": "", "~": "partly confirmed", "?": "unconfirmed"}


def code_columns(panel: Panel, width: int) -> list[Column]:
    title = panel.group.title if panel.group else _TITLES[panel.mode]
    if panel.data.settings.changed_only and panel.mode is Mode.PAR:
        title = "Changed only"
    wide = width >= _WIDE
    number = Column("", 6 if panel.mode is Mode.USER else 2)
    name, value = Column(title, 12, grows=True), Column("Value", 22 if wide else 13, right=True)
    evidence = Column("  Evidence", 18) if wide else Column("", 1)
    if panel.mode is Mode.MON:
        return [name, value._replace(width=17), evidence]
    if panel.mode is Mode.TRP:
        return [number, name, Column("State", right=True), Column("Time", right=True), evidence]
    if wide:
        return [number, name, value, Column("Default", 18, right=True), evidence]
    return [number, name, value, Column("Default", _NARROW_DEFAULT, right=True), evidence]


def code_rows(panel: Panel, width: int) -> list[Cells]:
    return [_cells(panel.row(entry), panel.mode, wide=width >= _WIDE) for entry in panel.entries()]


@lru_cache(maxsize=512)
def _cells(row: Row, mode: Mode, *, wide: bool) -> Cells:
    style = CAUTION if row.staged else FAINT if row.greyed else STRONG if row.differs else ""
    detail = row.meaning or row.points_at
    name = f"{row.name}: {detail}" if wide and detail else row.meaning or row.name
    evidence = plain_line(f"  {_EVIDENCE[row.mark]}" if wide else row.mark, FAINT)
    value = plain_line(row.shown_value, FAINT if row.stale and not row.staged else style)
    stale = plain_line("stale", FAINT)
    if mode is Mode.MON:
        return (
            plain_line(name, style),
            Text(" ").join([stale, value] if row.stale else [value]),
            evidence,
        )
    same = mode is not Mode.TRP and not (row.differs or row.staged)
    default = "same" if same and len(row.default) > _NARROW_DEFAULT and not wide else row.default
    beside = stale if row.stale else plain_line(default, FAINT)
    return plain_line(row.number, style), plain_line(name, style), value, beside, evidence
