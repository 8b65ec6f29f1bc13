"""Check the wiring: each terminal with its function and state, and the sources in use."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from keypad_tui.drives.reading import Reading
from keypad_tui.drives.terminals.sources import (
    Obstacle,
    RunSource,
    SpeedSource,
    run_source,
    speed_source,
)
from keypad_tui.drives.terminals.states import (
    Analog,
    Digital,
    active_with_role,
    analog_inputs,
    digital_inputs,
    digital_outputs,
)
from keypad_tui.drives.terminals.table import Bank, Role, terminal_table
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.codes import listing
from keypad_tui.model.profile.parameter import Access
from keypad_tui.model.values.state import State

EVIDENCE_REMARK = "These states are not confirmed by a manual. Compare with the keypad."


class Row(NamedTuple):
    """One terminal, for people."""

    name: str
    function: str
    state: str
    remark: str
    code: str
    on: bool = False
    blocks: bool = False


class Wiring(NamedTuple):
    state: State
    inputs: list[Digital]
    analog: list[Analog]
    outputs: list[Digital]
    run: RunSource
    speed: SpeedSource

    @property
    def blocking_inputs(self) -> list[Digital]:
        return active_with_role(self.inputs, Role.BLOCK, Role.TRIP)

    def rows(self) -> list[Row]:
        return [
            *map(self._digital_row, self.inputs),
            *map(self._analog_row, self.analog),
            *map(self._digital_row, self.outputs),
        ]

    def _digital_row(self, terminal: Digital) -> Row:
        blocks = terminal in self.blocking_inputs
        remark = "stops the motor" if blocks else ""
        if terminal.normally_closed:
            remark = f"NC, {remark or 'active'}" if terminal.active else "normally closed"
        function = f"{terminal.function} {terminal.meaning}".strip() or "function not known"
        on = bool(terminal.on)
        return Row(terminal.name, function, terminal.text, remark, terminal.code, on, blocks)

    def _analog_row(self, analog: Analog) -> Row:
        purpose = dict(self.speed.uses).get(analog.name, "")
        remark = ""
        if analog.no_signal:
            remark = "no signal"
        elif analog.percent is not None and analog.unit != "%":
            remark = f"{analog.percent:.0f} %"
        on, blocks = bool(analog.level), bool(purpose) and analog.no_signal
        function = purpose or "analog input"
        return Row(analog.name, function, analog.text, remark, analog.code, on, blocks)

    def as_json(self) -> dict[str, object]:
        purposes = dict(self.speed.uses)
        return {
            "inputs": list(map(_digital_json, self.inputs)),
            "analog_inputs": [
                {
                    "name": each.name,
                    "code": each.code,
                    "function": purposes.get(each.name),
                    "value": None if each.level is None else float(each.level),
                    "unit": each.unit,
                    "percent": None if each.percent is None else round(float(each.percent), 2),
                    "no_signal": None if each.level is None else each.no_signal,
                }
                for each in self.analog
            ],
            "outputs": list(map(_digital_json, self.outputs)),
            "run_source": _source_json(self.run),
            "speed_source": _source_json(self.speed),
            "set_frequency": self.speed.frequency_text(self.state) or None,
        }


def _digital_json(terminal: Digital) -> dict[str, object]:
    return {
        "name": terminal.name,
        "code": terminal.code or None,
        "function": terminal.function or None,
        "meaning": terminal.meaning or None,
        "on": terminal.on,
        "normally_closed": terminal.normally_closed,
        "active": terminal.active,
    }


def _source_json(source: RunSource | SpeedSource) -> dict[str, object]:
    return {
        "name": source.name,
        "code": source.code or None,
        "detail": source.detail or None,
        "obstacle": source.obstacle,
    }


def wiring_of(state: State) -> Wiring:
    inputs = digital_inputs(state)
    run, speed = run_source(state, inputs), speed_source(state, inputs)
    return Wiring(state, inputs, analog_inputs(state), digital_outputs(state), run, speed)


class Codes(NamedTuple):
    live: list[str]  # change by themselves
    settings: list[str]


def source_codes(wiring: Wiring, missing: Collection[str]) -> Codes:
    """The least that tells the sources in use. `missing` has what the link does not give."""
    table = terminal_table(wiring.state.profile)
    codes = [wiring.run.code, wiring.speed.code, *wiring.speed.codes]
    codes += _bank_codes(table.inputs, missing)
    if wiring.run.direction or wiring.run.obstacle is Obstacle.BARRED:
        codes += [code for condition in table.barred.values() for code in condition.codes]
    for name, _ in wiring.speed.uses:
        entry = table.analog[name]
        codes += [entry.level, *entry.line, entry.inverted, table.full_scale]
    for controller in table.controllers:
        codes += controller.when.codes
        if wiring.state.holds(controller.when):
            codes += controller.inputs
    return _sorted(wiring.state, [*codes, *(table.mixed.codes if table.mixed else ())], missing)


def terminal_codes(wiring: Wiring, missing: Collection[str]) -> Codes:
    table, sources = terminal_table(wiring.state.profile), source_codes(wiring, missing)
    codes = [*sources.live, *sources.settings, *_bank_codes(table.outputs, missing)]
    for entry in table.analog.values():
        codes += [entry.level, *entry.line, entry.inverted]
    return _sorted(wiring.state, codes, missing)


def _bank_codes(bank: Bank, missing: Collection[str]) -> list[str]:
    given = [code for code in bank.state if code not in missing]
    return [*given[:1], *bank.functions.values(), bank.normally_closed]


def _sorted(state: State, codes: Iterable[str], missing: Collection[str]) -> Codes:
    known, found = state.profile.parameters, Codes([], [])
    for code in dict.fromkeys(codes):
        if code in known and code not in missing and state.shown(known[code]):
            is_setting = known[code].access is Access.SETTING
            (found.settings if is_setting else found.live).append(code)
    return found


def read_wiring(target: Target) -> tuple[Wiring, set[str]]:
    """Also returns the codes that the drive or the link does not give."""
    found, asked = Reading(), set[str]()
    while True:
        # What was read decides what else is needed, such as the second source.
        wiring = wiring_of(target.state(found.words))
        missing = {*found.absent, *found.unreachable}
        live, settings = terminal_codes(wiring, missing)
        parameters = map(target.profile.parameter, (*live, *settings))
        scales = [code for each in parameters for code in each.scale_codes]
        codes = [code for code in (*live, *settings, *scales) if code not in asked]
        if not codes:
            return wiring, missing
        asked.update(codes)
        reading = target.read(codes)
        found.words |= reading.words
        found.absent += reading.absent
        found.unreachable |= reading.unreachable


def unreadable_terminals(wiring: Wiring, missing: Collection[str]) -> list[str]:
    table = terminal_table(wiring.state.profile)
    names = [each.name for each in wiring.analog if each.code in missing]
    for title, bank in (("the outputs", table.outputs), ("the digital inputs", table.inputs)):
        if bank.names and all(code in missing for code in bank.state):
            names.insert(0, title)
    return names


def remarks(wiring: Wiring, missing: Collection[str]) -> Iterator[str]:
    profile = wiring.state.profile
    if not wiring.rows():
        yield f"The profile of the {profile.title} does not describe its terminals."
    if names := unreadable_terminals(wiring, missing):
        yield (
            f"This drive or link does not give the state of {listing(names)}. "
            "Look at the drive's own keypad, or try another link."
        )
    yield from terminal_table(profile).remarks
