"""The one validation of values, for the TUI, the commands and files."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from keypad_tui.model.advice import joined
from keypad_tui.model.problems import Danger, Level, Problem, danger
from keypad_tui.model.profile.parameter import WORD_MAX, Access, Kind, Parameter
from keypad_tui.model.profile.profile import Profile, Rule
from keypad_tui.model.values.choices import choices_text
from keypad_tui.model.values.cob_ids import cob_id_problems
from keypad_tui.model.values.consequences import bounded_by, consequences, scaled_by
from keypad_tui.model.values.display import condition_text, range_text, value_text
from keypad_tui.model.values.edits import Edit, Wanted
from keypad_tui.model.values.evidence import range_doubt
from keypad_tui.model.values.network import network_problems
from keypad_tui.model.values.state import Limit, State

_NOT_A_SETTING = {
    Access.READ_ONLY: "is read-only",
    Access.ACTION: "is an action, not a setting, so no plan writes it",
    Access.COMMAND: "is a controller's command word, so no plan writes it",
    Access.KEYPAD: "is a setting of the keypad, which no link reaches",
}


def needed_codes(profile: Profile, edited: Iterable[str]) -> set[str]:
    """All that validation must know to judge edits of these codes."""
    return set(_needed_codes(profile, frozenset(edited)))


@lru_cache(maxsize=8)  # the backups of a plant name the same codes
def _needed_codes(profile: Profile, edited: frozenset[str]) -> frozenset[str]:
    needed = set(edited)
    named = needed & profile.parameters.keys()
    for rule in profile.rules:
        if not named.isdisjoint(rule.when.codes):
            needed.update(rule.when.codes)
    for code in named:
        if cob_id := profile.parameters[code].cob_id:
            needed.update((cob_id.node, *profile.card_objects))
        needed.update(profile.parameters[code].depends_on)
        needed.update(p.code for p in scaled_by(profile, code))
        if profile.compound_of(code):
            needed.update(c for compound in profile.compounds.values() for c in compound.codes)
        chain, seen = [code], {code}
        while chain:
            for bounded in bounded_by(profile, chain.pop()):
                if bounded.code not in seen:
                    seen.add(bounded.code)
                    needed.update((bounded.code, *bounded.bound_codes, *bounded.scale_codes))
                    chain.append(bounded.code)
    return frozenset(code for code in needed if profile.parameter(code).address is not None)


def differences(before: State, words: Mapping[str, int]) -> dict[str, int]:
    """Those of `words` that change something. The same word at a new scale is a change."""
    after, old_word, scaled = before.changed(words), before.words.get, before.profile.scaled
    return {
        code: word
        for code, word in words.items()
        if old_word(code) != word
        or (code in scaled and before.scale(scaled[code]) != after.scale(scaled[code]))
    }


def validate(
    before: State, wanted: Wanted, changes: Mapping[str, int] | None = None, *, warn: bool = True
) -> list[Problem]:
    """Judge the state after all the edits. What they leave as it is cannot block them.

    `changes` are their `differences`, if the caller has them. Without `warn` it is quicker, and
    only the errors are sure to be complete.
    """
    if changes is None:
        changes = differences(before, wanted.words)
    after = before.changed(changes)
    found: list[Problem] = []
    non_settings, named = before.profile.non_settings(wanted.words), before.profile.parameters
    for code, word in wanted.words.items():
        if code in non_settings:
            found.append(Problem(Level.ERROR, not_a_setting(before.profile.parameter(code)), code))
        elif code in changes and (parameter := named.get(code)):
            may_be_error = parameter.locked_when_hidden or not after.allows(parameter, word)
            if warn or may_be_error:
                found += _change_problems(before, after, parameter, wanted.edits[code])
    found += network_problems(after, changes)
    found += cob_id_problems(after, wanted.words)
    if warn:
        found += consequences(before, changes)
    for rule in before.profile.rules:
        touched = [code for code in rule.when.codes if code in changes]
        if touched and after.holds(rule.when):
            found.append(_rule_problem(rule, touched[0]))
    return [*wanted.problems, *(_placed(problem, wanted, after) for problem in found)]


def _change_problems(
    before: State, after: State, parameter: Parameter, edit: Edit
) -> Iterator[Problem]:
    word = after.words[parameter.code]
    yield from value_problems(after, parameter, word)
    if not _only_moved_inside(before, after, parameter):
        yield from _hidden_problems(after, parameter, edit)
    if parameter.unused and word != parameter.default:
        message = f"{parameter.label} has no effect with this card: {parameter.unused}."
        yield Problem(Level.WARNING, message, parameter.code)


def _rule_problem(rule: Rule, code: str) -> Problem:
    if rule.level == "danger":
        return danger(rule.message, code)
    return Problem(Level(rule.level), rule.message, code)


def _placed(problem: Problem, wanted: Wanted, state: State) -> Problem:
    edit = wanted.edits.get(problem.code)
    if edit is None:
        return problem
    # For a raw word the drive is the judge, since the profile may be wrong.
    excused = edit.raw and state.profile.parameter(problem.code).access is Access.SETTING
    level = Level.WARNING if excused and problem.level is Level.ERROR else problem.level
    placed = edit.problem(level, problem.message, problem.code)
    return Danger(*placed) if problem.danger else placed


def not_a_setting(parameter: Parameter) -> str:
    if parameter.access is Access.READ_ONLY and not parameter.name:
        return (
            f"{parameter.label} is read-only here, because the profile does not say what it does. "
            "If the drive's manual gives it as a setting, import a table with its code and address."
        )
    return f"{parameter.label} {_NOT_A_SETTING[parameter.access]}. {parameter.help}".rstrip()


def value_problems(state: State, parameter: Parameter, word: int) -> Iterator[Problem]:
    between_ranges = range_doubt(state, parameter, word)
    if not state.allows(parameter, word):
        message = _out_of_range(state, parameter, word)
        if not parameter.minimum <= parameter.steps(word) <= parameter.maximum:
            message = joined(" ", filter(None, (message, between_ranges)))
        yield Problem(Level.ERROR, message, parameter.code)
    elif between_ranges:
        message = f"{parameter.label} is {value_text(state, parameter, word)}. " + between_ranges
        yield Problem(Level.WARNING, message, parameter.code)
    elif (cap := parameter.cap) and word > cap.maximum and state.holds(cap.unless) is None:
        message = (
            f"{parameter.label}: a value above {cap.maximum} works only where "
            f"{condition_text(state.profile, cap.unless)}. The versions are not known here."
        )
        yield Problem(Level.WARNING, message, parameter.code)
    if (
        parameter.kind is Kind.ADDRESS
        and word
        and (doubt := _address_doubt(state, parameter, word))
    ):
        yield Problem(Level.WARNING, f"{parameter.label}: 0x{word:04X} {doubt}", parameter.code)


def _out_of_range(state: State, parameter: Parameter, word: int) -> str:
    if parameter.choices and word not in parameter.choices:
        return (
            f"{parameter.label} has no choice {word}: it takes {range_text(state, parameter)}. "
            f"{choices_text(parameter)}"
        )
    low, high = state.limits(parameter)
    side, limit = ("above", high) if parameter.steps(word) > high.steps else ("below", low)

    def text(word: int) -> str:
        return str(word) if parameter.choices else value_text(state, parameter, word)

    return (
        f"{parameter.label}: {text(word)} is {side} the limit of {text(limit.steps & WORD_MAX)}"
        f"{limit_source(state, parameter, limit)}. Give {range_text(state, parameter)}."
    )


def limit_source(state: State, parameter: Parameter, limit: Limit) -> str:
    """A clause that says where a limit comes from. Empty for a fixed one."""
    profile = state.profile
    if limit.lifted_by:
        return f", which holds unless {condition_text(profile, limit.lifted_by)}"
    if limit.set_by:
        assumed = "" if limit.set_by in state.words else " (its default, as the project omits it)"
        return f", set by {profile.parameter(limit.set_by).label}{assumed}"
    if parameter.scales and limit.steps:
        return f", at the scale set by {profile.parameter(parameter.scale_codes[0]).label}"
    return ""


def _address_doubt(state: State, parameter: Parameter, address: int) -> str:
    target = state.profile.by_address.get(address)
    if target is None:
        return "is not an address that the profile knows. Check it in the drive's manual."
    if parameter.receives and target.access is Access.READ_ONLY:
        return f"({target.title}) is read-only, so the controller cannot write it."
    return ""


def hidden_reason(profile: Profile, parameter: Parameter) -> str:
    """Why the keypad hides a code, which also tells what would reveal it."""
    return parameter.hidden or f"it shows only when {condition_text(profile, parameter.shown_when)}"


def _only_moved_inside(before: State, after: State, parameter: Parameter) -> bool:
    """A hidden value that follows its moved limit is not meant to have any effect."""
    old, new = before.word(parameter.code), after.words[parameter.code]
    if old is None or parameter.locked_when_hidden or not (parameter.floor or parameter.ceiling):
        return False
    at_limit = parameter.steps(new) in (limit.steps for limit in after.limits(parameter))
    return at_limit and not after.allows(parameter, old)


def _hidden_problems(after: State, parameter: Parameter, edit: Edit) -> Iterator[Problem]:
    locked = parameter.locked_when_hidden and not edit.raw
    # A backup holds hidden codes at their defaults.
    usual = edit.file and after.default(parameter.code) in (None, after.word(parameter.code))
    if (usual and not locked) or after.shown(parameter):
        return
    reason = hidden_reason(after.profile, parameter)
    if locked:
        message = f"{parameter.label} cannot be set: {reason}. Set that too, or leave this out."
        yield Problem(Level.ERROR, message, parameter.code)
    else:
        message = f"{parameter.label} is hidden and may have no effect: {reason}."
        yield Problem(Level.WARNING, message, parameter.code)
