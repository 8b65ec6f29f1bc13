"""Finding a code by its number, its name or its meaning."""

from collections.abc import Callable
from functools import partial

from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.values.names import search
from keypad_tui.panel.desk import Desk
from keypad_tui.panel.rows import code_row
from keypad_tui.tui.picker import Item, Picker

_MOST = 60


def code_picker(
    desk: Desk, title: str, choose: Callable[[str], None], offered: Callable[[Parameter], bool]
) -> Picker:
    def item(parameter: Parameter) -> Item:
        row = code_row(desk, parameter, whole_code=True)
        value = f"*{row.staged}" if row.staged else row.value
        hidden = "" if desk.after.shown(parameter) else "hidden"
        name = f"{row.name}: {row.meaning}" if row.meaning else row.name
        cells = (row.number + row.mark, name, value, hidden)
        return Item(cells, partial(choose, parameter.code), parameter.help, row.greyed)

    def found(query: str) -> list[Item]:
        matches = filter(offered, search(desk.profile, query)) if query.strip() else ()
        return [item(parameter) for parameter in list(matches)[:_MOST]]

    hint = 'Type a code, a name or a meaning, such as "drv 3", "accel", "ip" or "lost".'
    return Picker(title, found, hint)
