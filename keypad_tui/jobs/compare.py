"""The differences between two targets, or between one and the defaults."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from keypad_tui.drives.families import size_word
from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.codes import counted, listing
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.values.display import full_text, json_value
from keypad_tui.model.values.state import State

DEFAULTS = "defaults"


class Side(NamedTuple):
    raw: int | None
    value: int | float | str | None
    text: str
    unit: str = ""


class Difference(NamedTuple):
    parameter: Parameter
    a: Side
    b: Side

    def as_json(self) -> dict[str, object]:
        return {
            "code": self.parameter.code,
            "name": self.parameter.name,
            "a": self.a.value,
            "b": self.b.value,
            "a_raw": self.a.raw,
            "b_raw": self.b.raw,
        }


class Comparison(NamedTuple):
    a: str
    b: str
    differences: list[Difference]
    compared: int
    parameters: int  # `compared`, less the unnamed codes of a backup that are the same
    unreachable: list[str]  # a link cannot reach these, so nothing is known
    notes: list[str]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return [
            (d.parameter.evidence.marked(d.parameter.code), d.parameter.title, d.a.text, d.b.text)
            for d in self.differences
        ]

    @property
    def summary(self) -> str:
        found = counted(len(self.differences), "difference", zero="No")
        return f"{found} in {counted(self.parameters, 'parameter')}"

    @property
    def has_marks(self) -> bool:
        return any(each.parameter.evidence.mark for each in self.differences)

    @property
    def remarks(self) -> list[str]:
        """What stands under the rows."""
        missed = f"Not reachable, and not compared: {listing(self.unreachable)}."
        return [*self.notes, missed] if self.unreachable else list(self.notes)

    def as_json(self) -> dict[str, object]:
        return {**self._asdict(), "differences": [each.as_json() for each in self.differences]}


class Snapshot(Target):
    """All that a comparison reads from a drive, kept so that its line is free for another."""

    live = read_only = True

    def __init__(self, drive: Target, progress: Progress | None = None) -> None:
        self._drive = drive
        self._reading = drive.read(_every_setting(drive.profile), progress)

    @property
    def profile(self) -> Profile:
        return self._drive.profile

    @property
    def label(self) -> str:
        return self._drive.label

    @property
    def facts(self) -> Mapping[str, int]:
        return self._drive.facts

    def read(self, codes: Iterable[str], progress: Progress | None = None) -> Reading:
        asked, kept = set(codes), self._reading
        return Reading(
            {code: word for code, word in kept.words.items() if code in asked},
            [code for code in kept.absent if code in asked],
            {code: why for code, why in kept.unreachable.items() if code in asked},
        )


def compare(a: Target | None, b: Target | None, progress: Progress | None = None) -> Comparison:
    """None stands for the defaults. A project is compared with a drive, its backup or the
    defaults only for what it names, since it leaves the rest alone."""
    a = _fitted(a, b)
    b = _fitted(b, a)
    targets = [target for target in (a, b) if target]
    if not targets:
        raise BadInput("Both sides are the defaults. Name a drive or a project for one of them.")
    profile = targets[0].profile
    if any(target.profile.model != profile.model for target in targets):
        models = " and the ".join(target.profile.title for target in targets)
        raise BadInput(f"The {models} have different parameters. Compare drives of one model.")
    files = [target.file for target in targets if target.file]
    projects = [file for file in files if not file.project.is_backup]
    named = set[str]().union(*(file.words for file in projects or files))
    offline = any(not target.live for target in targets)
    codes = named if offline else set(_every_setting(profile))
    if len(targets) == 1:
        codes = {code for code in codes if profile.parameter(code).default is not None}
    for each in {target.profile for target in targets}:
        codes = codes - each.non_settings(codes)
    if len({tuple(target.profile.card_objects) for target in targets}) > 1:
        in_card = {code for target in targets for code in target.profile.card_objects}
        codes -= in_card
    scales = {s for code in profile.scaled.keys() & codes for s in profile.scaled[code].scale_codes}
    readings = [target.read(codes | scales, progress) if target else None for target in (a, b)]
    unreachable = {code for reading in readings if reading for code in reading.unreachable}
    for file in files:
        unreachable |= codes.intersection(file.project.unknown).difference(file.words)
        if file.project.is_backup:
            unreachable |= codes.intersection(profile.card_objects).difference(file.words)
    codes -= unreachable
    # Most links lack the card's own settings. That is reported only where a file names them.
    unreachable -= set(profile.card_objects) - named
    unsettled = profile.in_keypad_order(_unsettled(profile, codes, *readings))
    sides = [
        _sides(target, reading, unsettled)
        if target and reading
        else _defaults(targets[0], unsettled)
        for target, reading in zip((a, b), readings, strict=True)
    ]
    pairs = [
        Difference(profile.parameter(code), left, right)
        for code, left, right in zip(unsettled, *sides, strict=True)
    ]
    plain = {code for file in files for code in file.raw_codes}
    differences = [
        pair
        for pair in pairs
        if _differ(*pair, by_word=pair.parameter.code in plain, against_defaults=len(targets) == 1)
    ]
    cards = dict.fromkeys(t.profile.card_title for t in targets if t.profile.card != UNKNOWN_CARD)
    notes = [f"The cards differ: {' and '.join(cards)}."] if len(cards) > 1 else []
    doubts = [remark for file in files for remark in file.project.profile_remarks]
    notes += [str(doubt) for doubt in doubts if doubt.level is Level.WARNING]
    labels = [target.label if target else DEFAULTS for target in (a, b)]
    unnamed = set() if projects else codes.difference(profile.parameters)
    unnamed -= {each.parameter.code for each in differences}
    return Comparison(
        labels[0],
        labels[1],
        differences,
        len(codes),
        len(codes) - len(unnamed),
        profile.in_keypad_order(unreachable),
        notes,
    )


def _every_setting(profile: Profile) -> list[str]:
    return [*profile.backup_codes, *profile.card_objects]


def _unsettled(profile: Profile, codes: set[str], a: Reading | None, b: Reading | None) -> set[str]:
    """The codes whose words alone do not show them to be the same."""
    if not (a and b):
        return codes
    differing = {code for code, _ in a.words.items() ^ b.words.items()}
    return codes & (differing | profile.scaled.keys())


def _differ(
    parameter: Parameter, a: Side, b: Side, *, by_word: bool, against_defaults: bool
) -> bool:
    if a.raw is None or b.raw is None:
        # One drive reads an unused code as 0 where another refuses it.
        unused = not parameter.name and not (a.raw or b.raw)
        return a.raw != b.raw and not (unused or against_defaults)
    if parameter.scales and not by_word:
        # 20.0 s and 20.00 s are one time in two words, and an apply would leave it alone.
        return (a.value, a.unit) != (b.value, b.unit)
    return a.raw != b.raw


def _sides(target: Target, reading: Reading, codes: Iterable[str]) -> list[Side]:
    state = target.state(reading.words)
    absent = set(reading.absent)
    return [
        _side(state, code, reading.words[code])
        if code in reading.words
        else Side(None, None, "absent" if code in absent else "not set")
        for code in codes
    ]


def _fitted(target: Target | None, other: Target | None) -> Target | None:
    return target.fitted_to(other.profile) if target and other else target


def _defaults(like: Target, codes: Iterable[str]) -> list[Side]:
    facts, backed_up = dict(like.facts), {}
    if file := like.file:
        backed_up = file.words if file.project.is_backup else {}
        if (code := like.profile.roles.get("kilowatts")) and (size := size_word(file.project.size)):
            facts[code] = size
    state = State(like.profile, facts, assume_defaults=True)
    return [_side(state, code, _default(state, code, backed_up.get(code))) for code in codes]


def _default(state: State, code: str, backed_up: int | None) -> int:
    """A backup does not record the voltage class, so the default of either class passes."""
    other = state.profile.parameter(code).other_default
    if other and other.word == backed_up and state.holds(other.when) is None:
        return other.word
    return state.default(code) or 0


def _side(state: State, code: str, word: int) -> Side:
    parameter = state.profile.parameter(code)
    value, text = json_value(state, parameter, word), full_text(state, parameter, word)
    return Side(word, value, text, state.scale(parameter)[1])
