"""What tables of advice share: which drives an entry is for, and values within its sentences.

"{DRV-06}" stands for the value as people read it. "{COM-07+100}" is a sum on the raw word, and
is given in hex where the addend is, as in "{COM-07+0x180}".
"""

import re

from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State

_FIELD = re.compile(r"\{(\w+-\d\d|0h[0-9A-F]{4})(?:\+(\w+))?\}")


def is_for(profile: Profile, table: Table) -> bool:
    """Takes the keys `cards` and `models`. An entry without them is for every drive."""
    cards, models = table.items("cards", str), table.items("models", str)
    return (not cards or profile.card in cards) and (not models or profile.model in models)


def codes_in(*texts: str) -> list[str]:
    return [match[1] for text in texts for match in _FIELD.finditer(text)]


def fill(text: str, state: State) -> str:
    def value(match: re.Match[str]) -> str:
        code, addend = match.groups()
        word = state.word(code)
        if word is None:
            return f"{code} + {addend}" if addend else "unknown"
        if addend is None:
            return value_text(state, state.profile.parameter(code), word)
        total = word + int(addend, 0)
        return f"0x{total:03X}" if addend.startswith("0x") else str(total)

    return _FIELD.sub(value, text)
