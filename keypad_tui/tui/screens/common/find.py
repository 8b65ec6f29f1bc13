"""Finding a code by its number, its name or its meaning."""

from collections.abc import Callable
from functools import partial

from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.values.names import search
from keypad_tui.panel.rows import code_row
from keypad_tui.tui.screens.common.picker import Item, Picker
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.text import FAINT, plain_line

_MOST_MATCHES = 60
_HINT = 'Type a code, a name or a meaning, such as "drv 3" or "wire break".'


def code_picker(
    session: DriveSession,
    title: str,
    choose: Callable[[str], None],
    offered: Callable[[Parameter], bool],
) -> Picker:
    data = session.data

    def item(parameter: Parameter) -> Item:
        row = code_row(data, parameter, whole_code=True)
        value = row.shown_value
        hidden = "" if data.staged.after.shown(parameter) else "hidden"
        name = f"{row.name}: {row.meaning}" if row.meaning else row.name
        cells = [
            plain_line(text, FAINT if row.greyed else "") for text in (row.number, name, value)
        ]
        remark = plain_line(f"{row.mark:1} {hidden}", FAINT)
        return Item([*cells, remark], partial(choose, parameter.code), parameter.help)

    def found(query: str) -> list[Item]:
        matches = filter(offered, search(data.profile, query)) if query.strip() else ()
        return [item(parameter) for parameter in list(matches)[:_MOST_MATCHES]]

    return Picker(session.host, title, found, _HINT)
