"""Reading values by name, in the form that people and scripts want them."""

from collections.abc import Iterable
from typing import NamedTuple

from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.profile.parameter import Evidence
from keypad_tui.model.values.display import compound_text, full_text, json_value
from keypad_tui.model.values.evidence import default_evidence, value_evidence
from keypad_tui.model.values.names import codes_of, find_many
from keypad_tui.model.values.state import State


class Value(NamedTuple):
    code: str
    name: str
    meaning: str
    value: int | float | str | None
    raw: int | list[int] | None
    unit: str
    text: str
    # drive, project, default (a project omits it), or why there is none: absent, unreachable, unset
    source: str
    evidence: Evidence
    hidden: bool
    value_evidence: Evidence = Evidence.UNCONFIRMED  # of this value's label, scale or default

    @property
    def title(self) -> str:
        return f"{self.name} ({self.meaning})" if self.meaning else self.name

    def as_json(self) -> dict[str, object]:
        return {key: value for key, value in self._asdict().items() if key != "code"}


def read_values(
    target: Target, names: Iterable[str], progress: Progress | None = None, *, brief: bool = False
) -> dict[str, Value]:
    """Values by code. `brief` saves the reads that tell only whether the keypad hides them."""
    profile = target.profile
    found = list(dict.fromkeys(each for name in names for each in find_many(profile, name)))
    codes = [code for name in found for code in codes_of(profile, name)]
    for parameter in map(profile.parameter, list(codes)):
        codes += (
            parameter.scale_codes if brief else parameter.scale_codes + parameter.shown_when.codes
        )
    reading = target.read(set(codes), progress)
    state = target.state(reading.words)
    return {name: value_of(target, state, reading, name) for name in found}


def value_of(target: Target, state: State, reading: Reading, name: str) -> Value:
    profile = state.profile
    codes = codes_of(profile, name)
    parameter = profile.parameter(codes[0])
    words = [
        word
        for code in codes
        if code not in reading.absent
        if (word := state.word(code)) is not None
    ]
    known = Value(
        name, parameter.name, parameter.meaning, None, None, "", "", "", parameter.evidence,
        hidden=not state.shown(parameter), value_evidence=parameter.evidence,
    )  # fmt: skip
    if name in profile.compounds:
        known = known._replace(name=profile.compounds[name].title, meaning="")
    if len(words) < len(codes):
        if reason := reading.unreachable.get(codes[0]):
            return known._replace(source="unreachable", text=f"not reachable: {reason}")
        absent = target.live or codes[0] in reading.absent
        return known._replace(
            source="absent" if absent else "unset", text="absent" if absent else "not set"
        )
    named = any(code in state.words for code in codes)
    source = "drive" if target.live else "project" if named else "default"
    if name in profile.compounds:
        text = compound_text(state, profile.compounds[name]) or ""
        return known._replace(value=text, raw=words, text=text, source=source)
    return known._replace(
        value=json_value(state, parameter, words[0]),
        raw=words[0],
        unit=state.scale(parameter)[1],
        text=full_text(state, parameter, words[0]),
        source=source,
        value_evidence=default_evidence(profile, parameter)
        if source == "default"
        else value_evidence(state, parameter, words[0]),
    )
