"""The settings that set a drive apart from one fresh from the factory."""

from collections.abc import Mapping
from typing import NamedTuple

from keypad_tui.model.profile.parameter import Access, Evidence, Parameter
from keypad_tui.model.values.display import full_text
from keypad_tui.model.values.state import State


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
        parameter, word = profile.parameter(code), words[code]
        defaults = _defaults(factory, parameter, word)
        rescaled = bool(word) and state.scale(parameter) != factory.scale(parameter)
        # With no default to go by, a hidden code or a nameless zero was most likely never touched.
        unused = not defaults and not (state.shown(parameter) and (parameter.name or word))
        if parameter.access is not Access.SETTING or unused or (word in defaults and not rescaled):
            continue
        default = " or ".join(full_text(factory, parameter, each) for each in defaults)
        text = full_text(state, parameter, word)
        changed.append(
            Changed(code, parameter.title, text, default or None, word, parameter.evidence)
        )
    return changed


def _defaults(factory: State, parameter: Parameter, word: int) -> list[int]:
    """A default may depend on a size or supply that a project does not record. There are then
    two, and a word that is one of them may yet be a change."""
    default, other = factory.default(parameter.code), parameter.other_default
    words = [] if default is None else [default]
    if other and factory.holds(other.when) is None:
        return [] if word in (default, other.word) else [*words, other.word]
    return words
