"""What the profiles hold, for people to read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.jobs.profiles.overlay import overlay_problem
from keypad_tui.jobs.profiles.table import cell_text, values_of
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import models, user_overlay_path
from keypad_tui.model.profile.choice_help import choice_help
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Access, Evidence, Kind, Parameter
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile
from keypad_tui.model.values.display import condition_text, range_text, value_text
from keypad_tui.model.values.evidence import (
    choice_evidence,
    evidence_by_field,
    evidence_notes,
    sources,
)
from keypad_tui.model.values.names import as_code, codes_of, find_many, search
from keypad_tui.model.values.state import State

LISTING_HEAD = ("Model", "Title", "Cards", "Manual", "Partial", "Unconfirmed")


class Listing(NamedTuple):
    model: str
    title: str
    cards: list[str]
    parameters: int
    evidence: dict[str, int]
    overlay: str | None
    overlay_error: str | None

    @property
    def cells(self) -> tuple[str, ...]:
        return self.model, self.title, ", ".join(self.cards), *map(str, self.evidence.values())


def list_profiles() -> Iterator[Listing]:
    """An overlay that does not load is reported, and the shipped profile is counted."""
    for model in models().values():
        path, problem = user_overlay_path(model.name), overlay_problem(model)
        parameters = load_profile(model.name, user_overlay=not problem).parameters.values()
        counts = Counter(parameter.evidence for parameter in parameters)
        yield Listing(
            model.name,
            model.title,
            [card for card in model.cards if card not in (NO_CARD, UNKNOWN_CARD)],
            len(parameters),
            {str(evidence): counts[evidence] for evidence in Evidence},
            str(path) if path.is_file() else None,
            problem or None,
        )


def select(profile: Profile, queries: Sequence[str]) -> list[Parameter]:
    """By code, group or name, or else by the words in it. All of them without a query."""
    codes = [] if queries else list(profile.parameters)
    for query in queries:
        found: list[str] = []
        with suppress(BadInput):
            found = [code for name in find_many(profile, query) for code in codes_of(profile, name)]
        found = [code for code in found if code in profile.parameters]
        if not (found := found or [parameter.code for parameter in search(profile, query)]):
            _refuse_other_model(profile, query)
            find_many(profile, query)  # its error names the nearest match
            raise BadInput(f'The profile has no "{query}". To add it, see keypad profile import.')
        codes += found
    return [profile.parameters[code] for code in dict.fromkeys(codes)]


def _refuse_other_model(profile: Profile, query: str) -> None:
    for model in (model for model in models().values() if model.name != profile.model):
        other = load_profile(model.name, user_overlay=False)
        if (code := as_code(other, query)) in other.parameters:
            raise BadInput(f"{code} is a code of the {model.title}. Give --model {model.name}.")


def values_text(profile: Profile, parameter: Parameter) -> str:
    """What it takes, with the other parameters at their defaults."""
    if parameter.choices:
        return ", ".join(_marked_choice(profile, parameter, word) for word in parameter.choices)
    if parameter.kind is Kind.BITS and parameter.bits:
        return "bits from 0: " + ", ".join(label or "-" for label in parameter.bits)
    return range_text(State(profile, {}), parameter)


def _marked_choice(profile: Profile, parameter: Parameter, word: int) -> str:
    """With a mark where the choice is less sure than its parameter."""
    evidence = choice_evidence(profile, parameter, word)
    text = f"{word} {parameter.choices[word]}"
    return text if evidence is parameter.evidence else evidence.marked(text)


def default_text(profile: Profile, parameter: Parameter) -> str:
    if parameter.default is None:
        return ""
    return value_text(State(profile, {}), parameter, parameter.default)


def remarks(profile: Profile, parameter: Parameter) -> list[str]:
    """The rules that hold for it, each in a few words."""
    bounds = ((parameter.floor, "at least", "above"), (parameter.ceiling, "at most", "below"))
    cap, shown = parameter.cap, parameter.shown_when
    found = [
        parameter.access is not Access.SETTING and str(parameter.access),
        *(b and f"{strict if b.strict else loose} {b.code}" for b, loose, strict in bounds),
        cap and f"lower maximum unless {condition_text(profile, cap.unless)}",
        parameter.scales and f"scaled by {', '.join(dict.fromkeys(parameter.scale_codes))}",
        parameter.stop_only and "only while stopped",
        parameter.needs_update and "needs Comm Update",
        parameter.starts_motor and "can start the motor",
        parameter.hidden and f"hidden: {parameter.hidden}",
        shown.lines and f"shown when {condition_text(profile, shown)}",
    ]
    return [remark for remark in found if remark and isinstance(remark, str)]


def parameter_json(profile: Profile, parameter: Parameter) -> dict[str, object]:
    values = {
        key: (float(value) if parameter.decimals else int(value))
        if isinstance(value, Decimal)
        else value
        for key, value in values_of(parameter).items()
    }
    return {
        "code": parameter.code,
        **values,
        "meaning": parameter.meaning or None,
        "kind": parameter.kind,
        "bits": parameter.bits or None,
        "rules": remarks(profile, parameter),
        "field_evidence": evidence_by_field(profile, parameter),
        "choice_evidence": {w: choice_evidence(profile, parameter, w) for w in parameter.choices},
        "choice_help": {
            word: text
            for word in parameter.choices
            if (text := choice_help(profile, parameter, word))
        },
        "evidence_notes": evidence_notes(profile, parameter),
        "sources": sources(profile, parameter),
    }


def details(profile: Profile, parameter: Parameter) -> list[tuple[str, str]]:
    rows = [
        ("Keypad name", parameter.name if parameter.meaning else ""),
        ("Address", cell_text("address", parameter.address)),
        *_value_rows(profile, parameter),
        ("Default", default_text(profile, parameter)),
        ("Rules", "; ".join(remarks(profile, parameter))),
        ("Help", parameter.help),
        ("Evidence", parameter.evidence),
        ("Note", " ".join([parameter.note, *evidence_notes(profile, parameter)]).strip()),
        ("Source", "; ".join(sources(profile, parameter))),
    ]
    return [(label, text) for label, text in rows if text]


def _value_rows(profile: Profile, parameter: Parameter) -> list[tuple[str, str]]:
    """Choices that have help get a row each."""
    helps = {word: choice_help(profile, parameter, word) for word in parameter.choices}
    if not any(helps.values()):
        rows = [("Values", values_text(profile, parameter))]
    else:
        rows = [
            ("", f"{_marked_choice(profile, parameter, word)}: {text}".removesuffix(": "))
            for word, text in helps.items()
        ]
        rows[0] = "Values", rows[0][1]
    if any(choice_evidence(profile, parameter, w) is not parameter.evidence for w in helps):
        rows.append(("", f"({EVIDENCE_KEY})"))
    return rows
