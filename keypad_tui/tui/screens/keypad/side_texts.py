"""The help for the selected code, and the list of staged edits."""

from collections.abc import Iterable

from rich.text import Text

from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.values.display import compound_text, value_text
from keypad_tui.model.values.edits import Edit
from keypad_tui.panel.panel import Panel
from keypad_tui.panel.target_data import TargetData
from keypad_tui.tui.widgets.text import ACCENT, CAUTION, FAINT, lines, plain, plain_line

# While nothing is staged, that box has room for the keys that the footer lacks.
_PROJECT_KEYS = (
    (("m", "Mode"), ("Enter", "Edit")),
    (("g", "Guide"), ("d", "Doctor")),
    (("v", "Changed"), ("x", "My list")),
)
_DRIVE_KEYS = (
    *_PROJECT_KEYS[:2],
    (("o", "Terminals"), ("t", "Trend")),
    (("p", "PLC words"), ("i", "Drive info")),
)


def current_notice(panel: Panel) -> Problem | None:
    """A message takes the place of the help until the next key."""
    if error := panel.data.values.link_error:
        return panel.notice or Problem(Level.ERROR, "The link is lost. " + str(error))
    return panel.notice


def staged_text(data: TargetData, width: int, height: int, *, armed: bool) -> tuple[Text, str]:
    """The text, and its title."""
    edits = data.staged.edits
    if not edits:
        keys = _DRIVE_KEYS if data.target.live else _PROJECT_KEYS
        rows = list(map(_key_line, keys))
        if height > 4 and not armed:
            rows.append(plain("Nothing is written until you review it.", FAINT))
        return lines(rows), "No staged changes"
    room = height if len(edits) <= height else height - 1
    earlier = max(len(edits) - room, 0)
    rows = [_describe(data, edit, width) for edit in edits[earlier:]]
    if earlier:
        rows.insert(0, plain(f"… and {earlier} earlier", FAINT))
    return lines(rows), f"{len(edits)} staged (a: review)"


def _key_line(keys: Iterable[tuple[str, str]]) -> Text:
    line = Text()
    for key, label in keys:
        line.append(key, ACCENT).append(f" {label}".ljust(13 - len(key)))
    line.rstrip()
    return line


def _describe(data: TargetData, edit: Edit, width: int) -> Text:
    profile, name, current = data.profile, edit.name, data.values.current
    old, new = None, str(edit.value)
    if compound := profile.compounds.get(name):
        old = compound_text(current, compound)
    elif name in data.staged.words:
        parameter, word = profile.parameter(name), current.words.get(name)
        old = None if word is None else value_text(current, parameter, word)
        new = value_text(data.staged.after, parameter, data.staged.words[name])
    full = f"{name} {old} → {new}"
    text = plain_line(full if old and len(full) <= width else f"{name} → {new}", CAUTION)
    text.truncate(width, overflow="ellipsis")
    return text
