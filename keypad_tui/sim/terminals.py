"""The switches and signals that are wired to a simulated drive."""

from collections.abc import Mapping
from decimal import Decimal, InvalidOperation

from keypad_tui.drives.terminals.states import (
    Digital,
    analog_inputs,
    digital_inputs,
    label_of,
    with_role,
)
from keypad_tui.drives.terminals.table import Role, terminal_table
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import WORD_MAX
from keypad_tui.model.values.state import State

_POSITIONS = {"on": True, "1": True, "off": False, "0": False}
_FULL_PERCENT = 100


class Terminals:
    """Their states live in the drive's own monitor words. The caller holds the drive's lock."""

    def __init__(self, state: State, ram: dict[str, int], copies: Mapping[str, list[str]]) -> None:
        self._copies = copies  # further words that show the same
        self.state = state
        self.ram = ram
        self.table = terminal_table(state.profile)
        self._closed = 0

    @property
    def idle(self) -> bool:
        """No input is active. Far cheaper to tell than `inputs`."""
        return self._closed == self.ram.get(self.table.inputs.normally_closed, 0)

    def inputs(self) -> list[Digital]:
        return digital_inputs(self.state)

    def set(self, name: str, value: str) -> None:
        """A digital input takes on or off, and an analog input a level in its own unit."""
        name, value = name.strip().upper(), value.strip().lower()
        digital = [each.name for each in self.inputs()]
        analog = {each.name: each.code for each in analog_inputs(self.state)}
        if name in analog:
            self._set_level(name, analog[name], value)
        elif name not in digital:
            known = ", ".join([*digital, *analog]) or "none"
            raise BadInput(f'The simulated drive has no input "{name}". It has {known}.')
        elif value in _POSITIONS:
            self._switch(name, closed=_POSITIONS[value])
        else:
            raise BadInput(f'"{value}" is not valid for {name}. Give on or off.')

    def set_all(self, text: str) -> None:
        """Takes a list such as P1:on,I1:12."""
        for entry in filter(None, text.split(",")):
            name, _, value = entry.partition(":")
            self.set(name, value)

    def step(self, name: str, steps: int | None) -> None:
        """Up closes a switch, and down opens it. With no steps, go on to the next position."""
        for terminal in self.inputs():
            if terminal.name == name:
                self._switch(name, closed=not terminal.on if steps is None else steps > 0)
        for analog in analog_inputs(self.state):
            if analog.name == name and analog.level is not None:
                low, high = _level_range(self.state, analog.code)
                if steps is None:
                    level = min(analog.level + high / 5, high) if analog.level < high else Decimal()
                else:
                    level = min(max(analog.level + steps * high / 20, low), high)
                self._set_level(name, analog.code, str(level))

    def command_forward(self, *, run: bool) -> None:
        for terminal in with_role(self.inputs(), Role.FORWARD)[:1]:
            self._switch(terminal.name, closed=run != terminal.normally_closed)

    def _switch(self, name: str, *, closed: bool) -> None:
        bit = 1 << self.table.inputs.names.index(name)
        self._closed = self._closed | bit if closed else self._closed & ~bit
        codes = [*self.table.inputs.state, *self._copies.get("inputs", ())]
        self.ram.update(dict.fromkeys(codes, self._closed))

    def _set_level(self, name: str, code: str, text: str) -> None:
        parameter = self.state.profile.parameter(code)
        low, high = _level_range(self.state, code)
        try:
            level = Decimal(text.removesuffix(parameter.unit.lower()))
            valid = low <= level <= high
        except InvalidOperation:
            valid = False
        if not valid:
            span = f"{low:.0f} to {high:.0f} {parameter.unit}"
            raise BadInput(f'"{text}" is not valid for {name}. Give {span}.')
        self.ram[code] = round(level.scaleb(parameter.decimals)) & WORD_MAX
        share = round(abs(level) / high * 10_000)
        self.ram.update(dict.fromkeys(self._copies.get(name, ()), share))

    def show_outputs(self, signals: Mapping[str, bool]) -> None:
        """`signals` says which output functions hold, by their labels."""
        bank = self.table.outputs
        functions = (label_of(self.state, code) for code in bank.functions.values())
        word = sum(1 << bit for bit, function in enumerate(functions) if signals.get(function))
        self.ram.update(dict.fromkeys([*bank.state, *self._copies.get("outputs", ())], word))


def _level_range(state: State, code: str) -> tuple[Decimal, Decimal]:
    parameter = state.profile.parameter(code)
    if parameter.unit == "%":
        return Decimal(0), Decimal(_FULL_PERCENT)
    low, high = (Decimal(steps) for steps in (parameter.minimum, parameter.maximum))
    return low.scaleb(-parameter.decimals), high.scaleb(-parameter.decimals)
