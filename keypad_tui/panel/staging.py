"""Combining edits, and judging them together."""

from collections.abc import Iterable

from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Problem
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.edits import Edit, edited_codes, resolve
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import differences, validate


def merged(state: State, edits: Iterable[Edit], new: Iterable[Edit]) -> list[Edit]:
    """`edits`, with `new` in place of any that name the same words. No-ops are dropped.

    Edits are kept as values and not as words, so 5.0 s stays 5 s when the time scale changes.
    """
    profile = state.profile
    result = list(edits)
    for edit in new:
        codes = set(edited_codes(profile, [edit]))
        result = [e for e in result if not codes >= set(edited_codes(profile, [e]))] + [edit]
    wanted = resolve(state, result)
    changing = {wanted.edits[code] for code in differences(state, wanted.words)}
    return [edit for edit in result if edit in changing or edit not in wanted.edits.values()]


def problems_of(state: State, edits: Iterable[Edit]) -> list[Problem]:
    return validate(state, resolve(state, edits))


def edit_for(state: State, code: str, word: int) -> Edit:
    """The edit that gives this word: as a value where the profile can say it, or else raw."""
    parameter = state.profile.parameter(code)
    text = value_text(state, parameter, word)
    try:
        if code in state.profile.parameters and parse_value(state, parameter, text) == word:
            return Edit(code, text)
    except BadInput:
        pass
    return Edit(code, word, raw=True)
