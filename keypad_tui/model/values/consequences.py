"""What a change does to the values that it does not name."""

from collections.abc import Iterator, Mapping

from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.parameter import WORD_MAX, Access, Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State


def bounded_by(profile: Profile, code: str) -> list[Parameter]:
    dependents = profile.dependents_of(code)
    return [p for p in dependents if (p.floor or p.ceiling) and code in p.bound_codes]


def scaled_by(profile: Profile, code: str) -> list[Parameter]:
    dependents = profile.dependents_of(code)
    return [
        p for p in dependents if p.scales and code in p.scale_codes and p.access is Access.SETTING
    ]


def pushed_out_of_range(after: State, changes: Mapping[str, int], cause: str) -> dict[str, int]:
    """The values that the change of `cause` leaves outside their bounds, each with the nearest
    word inside. A chain of bounds is followed, since moving one value may push out the next."""
    moves: dict[str, int] = {}
    state = after.changed(moves)
    causes = [cause]
    while causes:
        changed_code = causes.pop()
        for parameter in bounded_by(after.profile, changed_code):
            word = state.word(parameter.code)
            if word is None or parameter.code in changes or parameter.code in moves:
                continue
            if word == 0 and parameter.zero_allowed:
                continue
            low, high = state.limits(parameter)
            limit = high if parameter.steps(word) > high.steps else low
            if limit.set_by == changed_code and not state.allows(parameter, word):
                moves[parameter.code] = limit.steps & WORD_MAX
                causes.append(parameter.code)
    return moves


def adjustments(after: State, changes: Mapping[str, int]) -> dict[str, int]:
    """Further changes to offer, which bring values back inside the bounds that have moved."""
    moves: dict[str, int] = {}
    for cause in changes:
        moves |= pushed_out_of_range(after, changes, cause)
    parameters = after.profile.parameters
    offered = {code: word for code, word in moves.items() if not parameters[code].never_adjust}
    final = after.changed(offered)
    # A chain may have no room left, as when several skip bands lie above the new maximum.
    return {code: word for code, word in offered.items() if final.allows(parameters[code], word)}


def consequences(before: State, changes: Mapping[str, int]) -> Iterator[Problem]:
    profile = before.profile
    after = before.changed(changes)
    for code, word in changes.items():
        if not profile.dependents_of(code):
            continue
        cause = profile.parameter(code)
        setting = f"{cause.label} at {value_text(after, cause, word)}"
        if outside := profile.in_keypad_order(pushed_out_of_range(after, changes, code)):
            listed = ", ".join(_with_value(after, profile.parameters[c]) for c in outside)
            message = f"{setting} leaves these outside that limit: {listed}. Set them too."
            yield Problem(Level.WARNING, message, code)
        rescaled = [
            f"{p.label} from {value_text(before, p, old)} to {value_text(after, p, old)}"
            for p in scaled_by(profile, code)
            if p.code not in changes
            and (old := before.word(p.code))
            and before.scale(p) != after.scale(p)
        ]
        if rescaled:
            message = f"{setting} rescales {', '.join(rescaled)}. Set them too, to keep them."
            yield Problem(Level.WARNING, message, code)


def _with_value(state: State, parameter: Parameter) -> str:
    return f"{parameter.code} ({value_text(state, parameter, state.word(parameter.code) or 0)})"
