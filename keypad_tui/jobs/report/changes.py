"""The settings that set a drive apart from one fresh from the factory."""

from collections.abc import Mapping
from typing import NamedTuple

from keypad_tui.model.display import full_text
from keypad_tui.model.parameter import Access, Evidence
from keypad_tui.model.state import State


class Changed(NamedTuple):
    code: str
    name: str
    text: str
    default: str | None  # None where it depends on the drive, or the profile lacks the code
    raw: int
    evidence: Evidence


def changed_settings(factory: State, words: Mapping[str, int]) -> list[Changed]:
    profile = factory.profile
    state = factory.changed(words)
    changed = []
    for code in profile.in_keypad_order(words):
        parameter, word, default = profile.parameter(code), words[code], factory.default(code)
        rescaled = bool(word) and state.scale(parameter) != factory.scale(parameter)
        # With no default to go by, a hidden code or a nameless zero was most likely never touched.
        unused = default is None and not (state.shown(parameter) and (parameter.name or word))
        if parameter.access is not Access.SETTING or unused or (word == default and not rescaled):
            continue
        changed.append(
            Changed(
                code,
                parameter.title,
                full_text(state, parameter, word),
                None if default is None else full_text(factory, parameter, default),
                word,
                parameter.evidence,
            )
        )
    return changed
