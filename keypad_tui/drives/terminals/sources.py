"""Where the run command and the speed really come from, and what each asks for now."""

from enum import StrEnum
from typing import NamedTuple

from keypad_tui.drives.terminals.states import (
    NOT_KNOWN,
    Analog,
    Digital,
    active_with_role,
    analog_inputs,
    label_of,
    with_role,
)
from keypad_tui.drives.terminals.table import (
    Role,
    RunWiring,
    Selector,
    SourceEntry,
    terminal_table,
)
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State

_STEP_WEIGHTS = {Role.STEP_1: 1, Role.STEP_2: 2, Role.STEP_4: 4, Role.STEP_8: 8}
_JOGS = (Role.JOG, Role.JOG_FORWARD, Role.JOG_REVERSE)


class Obstacle(StrEnum):
    """Why a source does not turn the motor."""

    NO_RUN_INPUT = "run-input-missing"
    RUN_INPUT_OPEN = "run-input-open"
    BOTH_DIRECTIONS = "run-inputs-both"
    NOT_ENABLED = "run-not-enabled"
    STOP_INPUT_OPEN = "stop-input-open"
    BARRED = "direction-barred"
    NOT_FITTED = "analog-not-fitted"
    NO_SIGNAL = "analog-no-signal"
    ZERO_SPEED = "zero-speed"


class RunSource(NamedTuple):
    name: str
    code: str  # the setting that chooses it
    detail: str = ""
    obstacle: Obstacle | None = None
    wired: bool = False
    direction: int | None = None  # what the terminals ask for: 1, -1, or 0 for stop


class SpeedSource(NamedTuple):
    name: str
    code: str
    detail: str = ""
    obstacle: Obstacle | None = None
    frequency: tuple[str, int] | None = None  # a word, and the code whose scale it has
    uses: tuple[tuple[str, str], ...] = ()  # analog inputs by name, each with its purpose
    codes: tuple[str, ...] = ()  # that hold the frequency

    def frequency_text(self, state: State) -> str:
        if self.frequency is None:
            return ""
        code, word = self.frequency
        return value_text(state, state.profile.parameter(code), word)


def _chosen(state: State, selector: Selector, inputs: list[Digital]) -> tuple[str, SourceEntry]:
    second = selector.second and active_with_role(inputs, Role.SECOND_SOURCE)
    code = selector.second if second else selector.code
    label = label_of(state, code)
    return code, selector.sources.get(label, SourceEntry(label or NOT_KNOWN))


def _says(terminal: Digital, purpose: str) -> str:
    return f"{terminal.name} {purpose} is {terminal.text}"


def run_source(state: State, inputs: list[Digital]) -> RunSource:
    table = terminal_table(state.profile)
    code, entry = _chosen(state, table.run, inputs)
    if entry.wiring is RunWiring.NONE:
        return RunSource(entry.name, code)
    detail, obstacle, direction = _wired(entry, inputs)
    if (bar := table.barred.get(direction or 0)) and state.holds(bar):
        way = "forward" if direction == 1 else "reverse"
        detail, obstacle, direction = f"{bar.codes[0]} blocks {way}", Obstacle.BARRED, 0
    return RunSource(entry.name, code, detail, obstacle, wired=True, direction=direction)


class _Command(NamedTuple):
    detail: str
    obstacle: Obstacle | None = None
    direction: int | None = None


def _wired(entry: SourceEntry, inputs: list[Digital]) -> _Command:
    run_and_direction = entry.wiring is RunWiring.RUN_AND_DIRECTION
    run_inputs = with_role(inputs, Role.FORWARD)
    if not run_and_direction:
        run_inputs += with_role(inputs, Role.REVERSE)
    if jogs := active_with_role(inputs, Role.JOG_FORWARD, Role.JOG_REVERSE):
        return _Command(_says(jogs[0], "jog"), None, 1 if jogs[0].role is Role.JOG_FORWARD else -1)
    if not run_inputs:
        if any(each.code and not each.function for each in inputs):
            return _Command("functions not known")
        return _Command("no input is set to run", Obstacle.NO_RUN_INPUT, 0)
    if run_inputs[0].on is None:
        return _Command("state not known")
    for role, purpose, obstacle in (
        (Role.ENABLE, "enable", Obstacle.NOT_ENABLED),
        (Role.HOLD, "stop wire", Obstacle.STOP_INPUT_OPEN),
    ):
        if (needed := with_role(inputs, role)) and not active_with_role(inputs, role):
            return _Command(_says(needed[0], purpose), obstacle, 0)
    forward, reverse = (active_with_role(inputs, role) for role in (Role.FORWARD, Role.REVERSE))
    if forward and reverse and not run_and_direction:
        both = f"{forward[0].name} and {reverse[0].name} are active"
        return _Command(both, Obstacle.BOTH_DIRECTIONS, 0)
    shown = next((each for each in run_inputs if each.active), run_inputs[0])
    detail = _says(shown, "run" if run_and_direction else str(shown.role))
    if shown.active:
        return _Command(detail, None, -1 if reverse else 1)
    # With three wires, an open run input leaves the motor as it is.
    return _Command(detail, Obstacle.RUN_INPUT_OPEN, None if with_role(inputs, Role.HOLD) else 0)


def speed_source(state: State, inputs: list[Digital]) -> SpeedSource:
    table = terminal_table(state.profile)
    source = _speed_source(state, inputs)
    if table.in_use:
        source = source._replace(frequency=_held(state, table.in_use), codes=(table.in_use,))
    if source.frequency is None:
        return source
    _, word = source.frequency
    source = source._replace(detail=source.detail or source.frequency_text(state))
    if word == 0 and not source.obstacle:
        return source._replace(obstacle=Obstacle.ZERO_SPEED)
    return source


def _held(state: State, code: str) -> tuple[str, int] | None:
    word = state.word(code)
    return None if word is None else (code, word)


def _speed_source(state: State, inputs: list[Digital]) -> SpeedSource:
    table = terminal_table(state.profile)
    code, entry = _chosen(state, table.speed, inputs)
    if preset := _preset(state, inputs, code):
        return preset
    analog = {each.name: each for each in analog_inputs(state)}
    for controller in table.controllers:
        if state.holds(controller.when):
            named = ((label_of(state, c), purpose) for c, purpose in controller.inputs.items())
            uses = tuple(pair for pair in named if pair[0] in table.analog)
            used = [analog[name] for name, _ in uses if name in analog]
            if not used:
                return SpeedSource(controller.name, code)
            shown = next((each for each in used if each.no_signal), used[0])
            detail, obstacle = _signal(shown)
            return SpeedSource(controller.name, code, f"{shown.name} {detail}", obstacle, uses=uses)
    if entry.name in analog:
        source = _from_analog(state, analog[entry.name], code)
    elif entry.name in table.analog:
        return SpeedSource(entry.name, code, "needs the I/O card", Obstacle.NOT_FITTED)
    else:
        held = _held(state, entry.value)
        source = SpeedSource(entry.name, code, frequency=held, codes=(entry.value,))
    if table.mixed and state.holds(table.mixed):
        return source._replace(frequency=None, detail=source.detail or "plus a second reference")
    return source


def _preset(state: State, inputs: list[Digital], code: str) -> SpeedSource | None:
    """The jog speed comes before a preset speed, and that before the chosen source."""
    table = terminal_table(state.profile)
    steps = active_with_role(inputs, *_STEP_WEIGHTS)
    number = sum({_STEP_WEIGHTS[each.role] for each in steps if each.role})
    if table.jog and (terminals := active_with_role(inputs, *_JOGS)):
        name, holder = "jog", table.jog
    elif 0 < number <= len(table.steps):
        name, holder, terminals = f"preset {number}", table.steps[number - 1], steps
    else:
        return None
    detail = f"chosen by {'+'.join(each.name for each in terminals)}"
    return SpeedSource(name, code, detail, frequency=_held(state, holder), codes=(holder,))


def _signal(analog: Analog) -> tuple[str, Obstacle | None]:
    if analog.no_signal:
        return f"{analog.text}, no signal", Obstacle.NO_SIGNAL
    return ("level not known" if analog.level is None else analog.text), None


def _from_analog(state: State, analog: Analog, code: str) -> SpeedSource:
    full_scale = terminal_table(state.profile).full_scale
    full, frequency = state.word(full_scale), None
    if full is not None and analog.percent is not None:
        frequency = full_scale, round(full * abs(analog.percent) / 100)
    detail, obstacle = _signal(analog)
    uses = ((analog.name, "speed reference"),)
    return SpeedSource(analog.name, code, detail, obstacle, frequency, uses)
