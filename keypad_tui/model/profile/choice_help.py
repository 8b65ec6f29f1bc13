"""What each choice means, in plain words. The table is read only when asked for."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from keypad_tui.model.codes import expand
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.profile.profile import Profile


def choice_help(profile: Profile, parameter: Parameter, word: int) -> str:
    """A sentence or two. Empty for a label that is plain already."""
    return _by_code(profile.folder).get(parameter.code, {}).get(parameter.choices.get(word, ""), "")


@cache
def _by_code(folder: Path) -> Mapping[str, Mapping[str, str]]:
    """By label and not by number, so that a card or an overlay cannot get another's sentence."""
    table = load_table(folder, "choices")
    found: dict[str, dict[str, str]] = {}
    for entry in table.tables("choices"):
        codes = [code for span in entry.items("codes", str) for code in expand(span)]
        sentences = {label: entry.need(label, str) for label in list(entry.data)}
        for code in codes:
            found[code] = found.get(code, {}) | sentences
    table.finish()
    return found
