"""A plan: what an apply will write, in which order, and what the user should know first."""

from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from keypad_tui.drives.drive import Identity
from keypad_tui.jobs.plan.frozen import FrozenDict, FrozenList, FrozenState
from keypad_tui.links.address import DriveAddress
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import Refused
from keypad_tui.model.problems import Invalid, Problem, errors_in
from keypad_tui.model.profile.parameter import Evidence, Parameter
from keypad_tui.model.values.display import compound_text, full_text, json_value
from keypad_tui.model.values.evidence import value_evidence
from keypad_tui.model.values.state import State


class Change(NamedTuple):
    parameter: Parameter
    old: int | None  # None where a project does not name it yet
    new: int
    old_text: str
    new_text: str
    old_value: int | float | str | None
    new_value: int | float | str
    value_evidence: Evidence = Evidence.UNCONFIRMED  # of the new value's label or scale

    @classmethod
    def between(cls, before: State, after: State, code: str) -> "Change":
        parameter = before.profile.parameter(code)
        old, new = before.words.get(code), after.words[code]
        return cls(
            parameter,
            old,
            new,
            "not set" if old is None else full_text(before, parameter, old),
            full_text(after, parameter, new),
            None if old is None else json_value(before, parameter, old),
            json_value(after, parameter, new),
            value_evidence(after, parameter, new),
        )

    @property
    def code(self) -> str:
        return self.parameter.code

    @property
    def cells(self) -> tuple[str, ...]:
        """Its row in a plan's table."""
        marked = self.value_evidence.marked(self.code)
        return marked, self.parameter.title, self.old_text, "→", self.new_text

    def as_json(self) -> dict[str, object]:
        return {
            "code": self.code,
            "name": self.parameter.name,
            "old": self.old_value,
            "new": self.new_value,
            "old_raw": self.old,
            "new_raw": self.new,
            "evidence": self.parameter.evidence,
            "value_evidence": self.value_evidence,
        }


class Skipped(NamedTuple):
    """A wanted code that cannot be written now."""

    code: str
    reason: str
    # Whether the drive then falls short of what was asked. A backup's spare codes do not matter.
    matters: bool


def describe_skipped(skipped: Iterable[Skipped]) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for each in skipped:
        by_reason.setdefault(each.reason.rstrip("."), []).append(each.code)
    return [f"Not written: {listing(codes)} ({reason})." for reason, codes in by_reason.items()]


@dataclass(frozen=True)
class Plan:
    """A value: what was reviewed is what is applied. Each step of planning returns a new one."""

    target: str
    before: State
    changes: Sequence[Change] = ()
    # Words to write if the changes reveal their codes, or move their values.
    later: Mapping[str, int] = field(default_factory=dict)
    skipped: Sequence[Skipped] = ()
    raw: AbstractSet[str] = frozenset()
    problems: Sequence[Problem] = ()
    refusals: Sequence[str] = ()  # the values are good, but not now
    save: bool = False
    activate: bool = False
    update: bool = False
    was_running: bool = False
    link_codes: Sequence[str] = ()  # changes to the link in use
    new_address: DriveAddress | None = None
    from_file: bool = False
    undoes: str = ""  # the journal entry that this plan takes back
    finishes: str = ""  # the journal entry that this plan completes
    identity: Identity | None = None  # of the drive that it was made for

    def __post_init__(self) -> None:
        parts = vars(self)
        for name in ("changes", "skipped", "problems", "refusals", "link_codes"):
            parts[name] = FrozenList(parts[name])
        parts.update(later=FrozenDict(self.later), raw=frozenset(self.raw))
        if not isinstance(self.before, FrozenState):
            parts["before"] = FrozenState(self.before)
        if address := self.new_address:
            parts["new_address"] = replace(address, given=FrozenDict(address.given))

    def with_problems(self, *problems: Problem) -> "Plan":
        """The plan with these after its own."""
        return replace(self, problems=[*self.problems, *problems]) if problems else self

    def with_problems_first(self, *problems: Problem) -> "Plan":
        return replace(self, problems=[*problems, *self.problems])

    @property
    def words(self) -> dict[str, int]:
        return {change.code: change.new for change in self.changes}

    @property
    def after(self) -> State:
        return self.before.changed(self.words)

    @property
    def steps(self) -> list[str]:
        """What follows the writes, by the names in the profile."""
        wanted = {"save": self.save, "activate": self.activate, "update": self.update}
        return [step for step, due in wanted.items() if due]

    @property
    def empty(self) -> bool:
        return not (self.changes or self.steps)

    @property
    def blocked(self) -> bool:
        return bool(self.refusals or errors_in(self.problems))

    @property
    def compound_changes(self) -> list[str]:
        """Changed IP addresses and the like, each as one line."""
        return [
            f"{compound.title}: {compound_text(self.before, compound) or 'not set'} → "
            f"{compound_text(self.after, compound)}"
            for compound in self.before.profile.compounds.values()
            if any(code in self.words for code in compound.codes)
        ]

    @property
    def skipped_lines(self) -> list[str]:
        """What is left out, and what is tried again after the other changes."""
        lines = describe_skipped(s for s in self.skipped if s.code not in self.later)
        if expected := [skipped.code for skipped in self.skipped if skipped.code in self.later]:
            lines.append(
                f"Absent now, and written if the changes make them appear: {listing(expected)}."
            )
        return lines

    def raise_if_blocked(self) -> None:
        if errors_in(self.problems):
            raise Invalid(self.problems)
        if self.refusals:
            raise Refused("\n".join([*self.refusals, "Nothing was written."]))

    def as_json(self) -> dict[str, object]:
        return {
            "target": self.target,
            "changes": [change.as_json() for change in self.changes],
            "skipped": [skipped._asdict() for skipped in self.skipped],
            "problems": [problem.as_json() for problem in self.problems],
            "refusals": list(self.refusals),
            "steps": self.steps,
            "new_link": self.new_address and str(self.new_address),
        }
