"""Guided set-ups, from a family's tables/setup.toml. Each ends as ordinary staged edits."""

from typing import NamedTuple

from keypad_tui.model.codes import expand
from keypad_tui.model.problems import Problem, errors_in
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition, parse_condition
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.values.display import compound_text, full_text
from keypad_tui.model.values.edits import Edit, resolve
from keypad_tui.model.values.names import codes_of
from keypad_tui.model.values.state import State
from keypad_tui.panel.staging import merged, problems_of
from keypad_tui.panel.target_data import TargetData


class Step(NamedTuple):
    name: str  # a code, or a compound such as ip
    ask: str
    when: Condition
    suggest: str
    unless: Condition  # a drive that meets this keeps its own value


class Guide(NamedTuple):
    title: str
    intro: str
    steps: list[Step]


def load_guides(profile: Profile) -> list[Guide]:
    """The guides for this drive and its card."""
    file = load_table(profile.folder, "setup")
    guides = []
    for table in file.tables("guide"):
        card = table.get("card", profile.card)
        steps = [step for each in table.tables("steps") for step in _steps(each)]
        steps = [s for s in steps if s.name in profile.parameters or s.name in profile.compounds]
        guide = Guide(table.need("title", str), table.need("intro", str), steps)
        table.finish()
        if card == profile.card:
            guides.append(guide)
    file.finish()
    return guides


def _steps(table: Table) -> list[Step]:
    names, ask = expand(table.need("code", str)), table.need("ask", str)
    counter, first = table.get("counted_by", ""), table.get("first", 0)
    when, suggest, unless = (
        table.condition("when"),
        table.get("suggest", ""),
        table.condition("unless"),
    )
    table.finish()
    return [
        Step(
            name,
            f"{ask} {index + 1}" if len(names) > 1 else ask,
            parse_condition(f"{counter} >= {first + index}") if counter else when,
            suggest,
            unless,
        )
        for index, name in enumerate(names)
    ]


class Draft:
    """A guide's answers so far. Nothing is staged until the user has reached its end."""

    def __init__(self, data: TargetData, guide: Guide) -> None:
        self.data = data
        self.guide = guide
        self.answers = {
            step.name: step.suggest
            for step in guide.steps
            if step.suggest and not (step.unless.lines and data.staged.after.holds(step.unless))
        }

    def _edits(self, names: list[str]) -> list[Edit]:
        return [Edit(name, self.answers[name]) for name in names if name in self.answers]

    @property
    def state(self) -> State:
        edits = merged(
            self.data.values.current, self.data.staged.edits, self._edits(list(self.answers))
        )
        return self.data.values.current.changed(resolve(self.data.values.current, edits).words)

    def codes(self, step: Step) -> tuple[str, ...]:
        return codes_of(self.data.profile, step.name)

    def parameter(self, step: Step) -> Parameter:
        return self.data.profile.parameters[self.codes(step)[0]]

    def steps(self) -> list[Step]:
        state = self.state
        return [
            step
            for step in self.guide.steps
            if state.holds(step.when)
            and state.shown(parameter := self.parameter(step))
            and parameter.code not in self.data.values.unreachable
        ]

    def edits(self) -> list[Edit]:
        """An answer to a step that has since gone away counts for nothing."""
        return self._edits([step.name for step in self.steps()])

    def text(self, step: Step, state: State) -> str:
        if compound := state.profile.compounds.get(step.name):
            return compound_text(state, compound) or ""
        word = state.word(step.name)
        return "" if word is None else full_text(state, self.parameter(step), word)

    def problems(self) -> list[Problem]:
        data = self.data
        return problems_of(
            data.values.current, merged(data.values.current, data.staged.edits, self.edits())
        )

    def answer(self, step: Step, value: str) -> Problem | None:
        """Take an answer, unless it is wrong: then the error comes back."""
        earlier = dict(self.answers)
        self.answers[step.name] = value
        codes = {step.name, *self.codes(step)}
        error = next((p for p in errors_in(self.problems()) if p.code in codes), None)
        if error:
            self.answers = earlier
        return error
