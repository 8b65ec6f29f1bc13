"""One drive model with one card: its groups, parameters and rules."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.codes import make_code, split_code
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import Access, Parameter

NO_CARD = "none"
UNKNOWN_CARD = "unknown"
CODE_NUMBERS = range(1, 100)


class Group(NamedTuple):
    name: str
    title: str
    base: int | None  # where given, code n is at base + n, named or not
    mode: str  # the keypad mode that shows it
    jump_default: int
    shown_when: Condition
    codes: tuple[str, ...]


class Compound(NamedTuple):
    """Four codes that people know as one IPv4 address."""

    name: str
    title: str
    codes: tuple[str, ...]


class Rule(NamedTuple):
    """Something to say when an edit makes a condition hold."""

    when: Condition
    level: str
    message: str


class FinalStep(NamedTuple):
    """A step that follows the writes, and how to do it by hand if the drive refuses."""

    label: str
    by_hand: str


@dataclass(frozen=True, eq=False)
class Profile:
    model: str
    title: str
    family: str
    card: str
    card_title: str
    folder: Path
    groups: Mapping[str, Group]
    parameters: Mapping[str, Parameter]
    compounds: Mapping[str, Compound]
    rules: tuple[Rule, ...]
    conditions: Mapping[str, Condition]
    roles: Mapping[str, str]  # codes by their job, so that code need not spell them out
    steps: Mapping[str, FinalStep]
    unaddressed: Mapping[str, str]  # the help of each code whose address no manual gives

    def parameter(self, code: str) -> Parameter:
        """The parameter, or a nameless plain word for a code that the profile lacks."""
        if known := self._by_code.get(code):
            return known
        if code.startswith("0h"):
            return Parameter(code, "", int(code[2:], 16), access=Access.READ_ONLY)
        group, number = split_code(code)
        # An overlay may have removed the whole group.
        base = self.groups[group].base if group in self.groups else None
        self._by_code[code] = Parameter(code, "", None if base is None else base + number)
        return self._by_code[code]

    @cached_property
    def _by_code(self) -> dict[str, Parameter]:
        """With the nameless words that have been asked for."""
        return dict(self.parameters)

    def is_code(self, text: str) -> bool:
        """Whether this is a code of the profile or of a backup, spelt as the keypad spells it."""
        return text in self.codes

    @cached_property
    def codes(self) -> frozenset[str]:
        groups = [name for name, group in self.groups.items() if group.base is not None]
        swept = (make_code(name, number) for name in groups for number in CODE_NUMBERS)
        return frozenset((*self.parameters, *swept))

    def non_settings(self, codes: Iterable[str]) -> set[str]:
        """Those of these codes that no plan may write, such as monitors and actions."""
        others = set(codes) - self._setting_codes
        return {code for code in others if self.parameter(code).access is not Access.SETTING}

    @cached_property
    def _setting_codes(self) -> frozenset[str]:
        named = self.parameters.items()
        return self.codes - {code for code, p in named if p.access is not Access.SETTING}

    @cached_property
    def by_address(self) -> Mapping[int, Parameter]:
        return {p.address: p for p in self.parameters.values() if p.address is not None}

    @cached_property
    def drive_addresses(self) -> Mapping[str, int]:
        """Of the `codes` that lie in the drive itself, and not in its keypad or card."""
        in_drive = (p for p in map(self.parameter, self.codes) if not p.in_card)
        return {p.code: p.address for p in in_drive if p.address is not None}

    @cached_property
    def scaled(self) -> Mapping[str, Parameter]:
        """The parameters whose scale depends on other words."""
        return {code: p for code, p in self.parameters.items() if p.scales}

    @cached_property
    def settings(self) -> list[str]:
        """The drive's named codes that a project may hold, in keypad order."""
        return [code for code in self.parameters if self._is_drive_setting(code)]

    @cached_property
    def card_objects(self) -> list[str]:
        """The settings that the card holds itself. Only a link through it reaches them."""
        return [c for c, p in self.parameters.items() if p.in_card and p.access is Access.SETTING]

    def _is_drive_setting(self, code: str) -> bool:
        parameter = self.parameter(code)
        return parameter.access is Access.SETTING and not parameter.in_card

    @cached_property
    def backup_codes(self) -> list[str]:
        """Every code that may be a setting of the drive, named or not."""
        codes: list[str] = []
        for group in self.groups.values():
            swept = [make_code(group.name, number) for number in CODE_NUMBERS]
            codes += group.codes if group.base is None else swept
        return [code for code in codes if self._is_drive_setting(code)]

    @cached_property
    def _dependents(self) -> Mapping[str, list[Parameter]]:
        dependents: dict[str, list[Parameter]] = {}
        for parameter in self.parameters.values():
            for code in dict.fromkeys(parameter.depends_on):
                dependents.setdefault(code, []).append(parameter)
        return dependents

    def dependents_of(self, code: str) -> list[Parameter]:
        return self._dependents.get(code, [])

    def compound_of(self, code: str) -> Compound | None:
        return self._compounds_by_code.get(code)

    @cached_property
    def _compounds_by_code(self) -> Mapping[str, Compound]:
        return {code: each for each in reversed([*self.compounds.values()]) for code in each.codes}

    def in_keypad_order(self, codes: Iterable[str]) -> list[str]:
        return sorted(codes, key=self._place)

    @cached_property
    def _place(self) -> Callable[[str], tuple[int, str]]:
        rank = {name: index for index, name in enumerate(self.groups)}
        return cache(lambda code: (rank.get(code.rpartition("-")[0], len(rank)), code))
