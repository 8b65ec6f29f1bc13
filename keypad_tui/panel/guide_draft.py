"""A guide's answers so far, and the edits that follow from them."""

from collections.abc import Mapping
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level, Problem, errors_in
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.spelling import match_key
from keypad_tui.model.values.consequences import adjustments
from keypad_tui.model.values.display import compound_text, full_text, value_text
from keypad_tui.model.values.edits import Edit, edited_codes, resolve
from keypad_tui.model.values.names import codes_of
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import differences
from keypad_tui.panel.guides import Guide, Option, Step, exempt
from keypad_tui.panel.nameplate import nearest_size, poles_and_slip, rated_speed
from keypad_tui.panel.staging import edit_for, merged, problems_of
from keypad_tui.panel.target_data import TargetData

# Validation judges an IP address by itself where the netmask is not a valid one.
_NO_NETMASK = {"netmask": "0.0.0.0"}


class Result(NamedTuple):
    edits: list[Edit]
    state: State
    errors: list[Problem]


class Draft:
    """Nothing is staged until the user has reached the guide's end."""

    def __init__(self, data: TargetData, guide: Guide) -> None:
        self.data = data
        self.guide = guide
        self.answers = {
            step.name: step.suggest
            for step in guide.steps
            if step.suggest and not exempt(data.staged.after, step.unless)
        }
        self._result: Result | None = None
        self._result_for: State | None = None

    @property
    def result(self) -> Result:
        if self._result is None or self._result_for is not self.data.staged.after:
            self._result, self._result_for = self._work_out(self.answers), self.data.staged.after
        return self._result

    def codes(self, step: Step) -> list[str]:
        """All that the step may set."""
        codes = [*codes_of(self.data.profile, step.name), *step.switch]
        codes += [setting.code for option in step.options for setting in option.settings]
        return list(dict.fromkeys([*codes, step.speed.poles] if step.speed else codes))

    def parameter(self, step: Step) -> Parameter:
        return self.data.profile.parameters[codes_of(self.data.profile, step.name)[0]]

    def steps(self) -> list[Step]:
        state = self.result.state
        return [step for step in self.guide.steps if self._applies(step, state)]

    def _applies(self, step: Step, state: State) -> bool:
        parameter = self.parameter(step)
        shown = bool(step.switch) or state.shown(parameter)
        reachable = parameter.code not in self.data.values.unreachable
        return bool(state.holds(step.when)) and shown and reachable

    def text(self, step: Step, state: State) -> str:
        if compound := state.profile.compounds.get(step.name):
            return compound_text(state, compound) or ""
        if step.speed:
            return rated_speed(state, step.speed)
        if option := self.option_in(step, state):
            return option.label
        parameter = self.parameter(step)
        word = 0 if step.switch and not state.shown(parameter) else state.word(step.name)
        return "" if word is None else full_text(state, parameter, word)

    def option_in(self, step: Step, state: State) -> Option | None:
        """The first option that would change nothing."""
        for option in step.options:
            words = resolve(state, self._option_edits(option, state)).words
            if all(state.word(code) == word for code, word in words.items()):
                return option
        return None

    def answer(self, step: Step, value: str) -> None:
        """Raises BadInput for a wrong one. An error that a later line can fix waits for the end."""
        answers = {**self.answers, step.name: value}
        result = self._work_out(answers)
        judged = self._work_out(answers | _NO_NETMASK) if step.name == "ip" else result
        codes = {step.name, *self.codes(step)}
        for error in judged.errors:
            if error.code in codes:
                raise BadInput(error.message)
        self.answers, self._result, self._result_for = answers, result, self.data.staged.after

    def values_to_keep(self) -> list[Edit]:
        """The form's unchanged values, where a change may make the drive reset them."""
        data, (edits, state, _) = self.data, self.result
        edits = merged(data.values.current, data.staged.edits, edits)
        changed = edited_codes(data.profile, edits)
        if not (data.target.live and any(data.profile.parameter(c).sets_others for c in changed)):
            return []
        shown = (code for step in self.steps() if not step.options for code in self.codes(step))
        return [
            edit_for(state, code, word)
            for code in shown
            if code not in changed
            and (word := state.word(code)) is not None
            and state.shown(data.profile.parameter(code))
        ]

    def _work_out(self, answers: Mapping[str, str]) -> Result:
        """Step by step, so that an answer to a step that is no longer shown is ignored."""
        start, edits, errors = self.data.staged.after, list[Edit](), []
        state = start
        for step in self.guide.steps:
            if not self._applies(step, state):
                continue
            value = answers.get(step.name)
            try:
                own = (
                    self._followed(step, state) if value is None else self._own(step, value, state)
                )
            except BadInput as error:
                errors.append(Problem(Level.ERROR, str(error), step.name))
                continue
            edits += own
            state = state.changed(resolve(state, own).words) if own else state
        edits += [edit for step in self.guide.steps for edit in self._copies(step, state)]
        words = resolve(start, edits).words
        state = start.changed(words)
        moves = adjustments(state, differences(start, words))
        edits += [edit_for(state, code, word) for code, word in moves.items()]
        current = self.data.values.current
        errors += errors_in(problems_of(current, merged(current, self.data.staged.edits, edits)))
        return Result(edits, state.changed(moves), errors)

    def _own(self, step: Step, value: str, state: State) -> list[Edit]:
        if step.speed:
            return poles_and_slip(state, step.speed, value)
        if step.options and (option := _named_option(step, value, self.parameter(step))):
            return self._option_edits(option, state)
        parameter = self.parameter(step)
        edit = Edit(step.name, nearest_size(parameter, value) if step.nearest else value)
        if not step.switch or state.shown(parameter):
            return [edit]
        if resolve(state, [edit]).words.get(step.name) == 0:
            return []
        return [*(Edit(code, on) for code, on in step.switch.items()), edit]

    def _new_value(self, code: str, state: State) -> str:
        """Empty unless the guide has changed it."""
        word = state.word(code)
        if word is None or word == self.data.staged.after.word(code):
            return ""
        return value_text(state, state.profile.parameter(code), word)

    def _followed(self, step: Step, state: State) -> list[Edit]:
        """A value that this step cannot take, such as a supply of 87 Hz, is not followed."""
        if not (step.follows and (value := self._new_value(step.follows, state))):
            return []
        edit = Edit(step.name, value)
        word = resolve(state, [edit]).words.get(step.name)
        return [edit] if word is not None and state.allows(self.parameter(step), word) else []

    def _copies(self, step: Step, state: State) -> list[Edit]:
        """The `also` codes take the step's value when it changes, or when they become active."""
        word = state.word(step.name) if step.also else None
        if word is None:
            return []
        start, value = self.data.staged.after, value_text(state, self.parameter(step), word)
        return [
            Edit(other.code, value)
            for other in map(state.profile.parameter, step.also)
            if state.shown(other) and (self._new_value(step.name, state) or not start.shown(other))
        ]

    def _option_edits(self, option: Option, state: State) -> list[Edit]:
        def holds(code: str, label: str) -> bool:
            word = state.word(code)
            return word is not None and state.profile.parameter(code).choices.get(word) == label

        # Of two settings for one code, the later one counts.
        edits = {
            each.code: Edit(each.code, each.value)
            for each in option.settings
            if not exempt(state, each.unless)
            and (not each.replaces or holds(each.code, each.replaces))
        }
        return list(edits.values())


def _named_option(step: Step, typed: str, parameter: Parameter) -> Option | None:
    """By the start of its name. None where the text is the drive's own name for a choice."""
    key = match_key(typed)
    spellings = [(each, match_key(n)) for each in step.options for n in (each.label, *each.aliases)]
    fitting = [option for option, name in spellings if name == key] or [
        option for option, name in spellings if name.startswith(key)
    ]
    if len({option.label for option in fitting}) == 1:
        return fitting[0]
    if key in map(match_key, parameter.choices.values()):
        return None
    labels = "; ".join(option.label for option in step.options)
    raise BadInput(f'"{typed}" is not a choice. Give one of: {labels}.')
