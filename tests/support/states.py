"""Drive states for tests of the model, with no link in between."""

from keypad_tui.model.problems import Level
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.edits import parse_assignment, resolve
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import validate

CARDS = ("rapienet", "canopen", "profibus", "none", "unknown")


def factory_state(card="rapienet", words=None):
    """An iS7 at its defaults, but for these words."""
    profile = load_profile("is7", card, user_overlay=False)
    defaults = {c: p.default for c, p in profile.parameters.items() if p.default is not None}
    return State(profile, defaults | (words or {}))


def judge(state, *assignments, raw=False):
    """The errors and the warnings that these edits get, as two lists of messages."""
    edits = [parse_assignment(text, raw=raw) for text in assignments]
    problems = validate(state, resolve(state, edits))
    return tuple(
        [problem.message for problem in problems if problem.level is level]
        for level in (Level.ERROR, Level.WARNING)
    )
