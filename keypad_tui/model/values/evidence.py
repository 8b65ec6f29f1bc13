"""How well each field of a parameter is known, and each of its choices."""

from collections.abc import Iterator

from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.profile.parameter import Evidence, Kind, Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.related import Related, related
from keypad_tui.model.values.state import State

EVIDENCE_TEXT = {
    Evidence.MANUAL: "from a manual",
    Evidence.PARTIAL: "partly confirmed",
    Evidence.UNCONFIRMED: "not confirmed by a manual",
}
_FIELD_TEXT = {"scales": "other scales", "needs_update": "need for Comm Update"}


def field_evidence(profile: Profile, parameter: Parameter, field: str | int) -> Evidence:
    """A field that is a number means that choice."""
    stated = parameter.evidence_of.get(field)
    if stated is None and isinstance(field, int):
        stated = parameter.evidence_of.get("choices")
    if stated in (Evidence.MANUAL, Evidence.PARTIAL):
        return stated
    if stated is None and parameter.evidence is not Evidence.PARTIAL:
        return parameter.evidence
    others = [each for each in related(profile, parameter.code) if each.numbers or each.choices]
    if any(other.agrees(parameter, field) for other in others):
        return Evidence.PARTIAL
    # A related drive confirms only the fields that were seen for it.
    return Evidence.UNCONFIRMED if stated or others else parameter.evidence


def choice_evidence(profile: Profile, parameter: Parameter, word: int) -> Evidence:
    """For a mark beside a choice. It is never better than the parameter's own."""
    return _weakest(parameter.evidence, field_evidence(profile, parameter, word))


def value_evidence(state: State, parameter: Parameter, word: int) -> Evidence:
    """How sure it is that the word means what is shown for it."""
    if word in parameter.choices:
        return choice_evidence(state.profile, parameter, word)
    if parameter.scales and state.scale(parameter) != (parameter.decimals, parameter.unit):
        return _weakest(parameter.evidence, field_evidence(state.profile, parameter, "scales"))
    return parameter.evidence


def default_evidence(profile: Profile, parameter: Parameter) -> Evidence:
    return _weakest(parameter.evidence, field_evidence(profile, parameter, "default"))


def _weakest(*marks: Evidence) -> Evidence:
    return max(marks, key=list(Evidence).index)


def evidence_by_field(profile: Profile, parameter: Parameter) -> dict[str, Evidence]:
    """The fields that this parameter has, apart from its choices."""
    number = parameter.kind is Kind.NUMBER
    present = {
        "name": True,
        "range": number,
        "decimals": number,
        "default": parameter.default is not None,
        "scales": bool(parameter.scales),
        "needs_update": "needs_update" in parameter.evidence_of,
    }
    return {key: field_evidence(profile, parameter, key) for key, has in present.items() if has}


def evidence_notes(profile: Profile, parameter: Parameter) -> list[str]:
    """Sentences for the help: fields that are known better or worse, and what others differ in."""
    fields = evidence_by_field(profile, parameter)
    notes = []
    for evidence in Evidence:
        names = [_FIELD_TEXT.get(key, key) for key, each in fields.items() if each is evidence]
        if names and evidence is not parameter.evidence:
            notes.append(f"{EVIDENCE_TEXT[evidence].capitalize()}: its {', '.join(names)}.")
    for other in related(profile, parameter.code):
        if agreed := list(_agreed(other, parameter)):
            notes.append(f"The {other.drive}, a related drive, agrees on its {', '.join(agreed)}.")
        notes += other.differences(parameter)
    return notes


def sources(profile: Profile, parameter: Parameter) -> list[str]:
    """Where the facts about related drives come from."""
    return [other.source for other in related(profile, parameter.code)]


def _agreed(other: Related, parameter: Parameter) -> Iterator[str]:
    yield from (
        k for k in ("address", "range", "decimals", "default") if other.agrees(parameter, k)
    )
    same = [word for word in parameter.choices if other.agrees(parameter, word)]
    if same and len(same) == len(parameter.choices):
        yield "choices"
    elif same:
        yield f"choices ({len(same)} of {len(parameter.choices)})"


def range_doubt(state: State, parameter: Parameter, word: int) -> str:
    """A sentence for a value that lies between the profile's range and a related drive's."""
    if parameter.kind is not Kind.NUMBER or parameter.scales:
        return ""
    if word == 0 and parameter.zero_allowed:
        return ""
    others = related(state.profile, parameter.code)
    if not others or field_evidence(state.profile, parameter, "range") is Evidence.MANUAL:
        return ""
    steps, value = parameter.steps(word), state.number(parameter, word)
    for other in others:
        low, high = other.numbers.get("min"), other.numbers.get("max")
        too_low, too_high = low is not None and value < low, high is not None and value > high
        if parameter.minimum <= steps <= parameter.maximum:
            if too_low or too_high:
                limit = f"{'least' if too_low else 'most'} {low if too_low else high}"
                return (
                    f"The {other.drive}, a related drive, takes at "
                    f"{f'{limit} {parameter.unit}'.rstrip()}, so this drive may refuse the value."
                )
        elif (low if steps < parameter.minimum else high) is not None and not (too_low or too_high):
            return Message(
                f"The {other.drive}, a related drive, takes this value, so the limit may be "
                "wrong. If this drive's keypad takes it too, write its word ",
                Advice.WRITE_RAW,
                ".",
            )
    return ""
