"""Each terminal's function and state, from a drive's words. What was not read is None."""

from decimal import Decimal
from typing import NamedTuple

from keypad_tui.drives.terminals.table import AnalogEntry, Bank, Role, terminal_table
from keypad_tui.model.values.state import State

NOT_KNOWN = "not known"


class Digital(NamedTuple):
    name: str
    code: str  # sets its function; empty where the profile has none
    function: str
    meaning: str
    role: Role | None
    on: bool | None  # as the drive reports it, which is taken to be the contact's state
    normally_closed: bool

    @property
    def active(self) -> bool | None:
        return None if self.on is None else self.on != self.normally_closed

    @property
    def text(self) -> str:
        return NOT_KNOWN if self.on is None else "ON" if self.on else "OFF"

    @property
    def sentence(self) -> str:
        inverted = ", is normally closed" if self.normally_closed else ""
        return f"{self.name} is set to {self.function}{inverted}, and is {self.text}."


class Analog(NamedTuple):
    name: str
    code: str  # shows its level
    level: Decimal | None
    unit: str
    percent: Decimal | None  # of the full scale, as the drive's settings make it
    no_signal: bool

    @property
    def text(self) -> str:
        return NOT_KNOWN if self.level is None else f"{self.level:.1f} {self.unit}"


def number_of(state: State, code: str) -> Decimal | None:
    word = state.word(code)
    return None if word is None else state.number(state.profile.parameter(code), word)


def label_of(state: State, code: str) -> str:
    """Empty where the word is not known."""
    word = state.word(code)
    return "" if word is None else state.profile.parameter(code).choices.get(word, str(word))


def _fitted(state: State, code: str) -> bool:
    """The terminals of an extension card count only with a sign that it is there."""
    parameter = state.profile.parameters.get(code)
    if parameter is None:
        return True
    shown = state.holds(parameter.shown_when)
    return code in state.words if shown is None else shown


def digital_inputs(state: State) -> list[Digital]:
    return _digital(state, terminal_table(state.profile).inputs)


def digital_outputs(state: State) -> list[Digital]:
    return _digital(state, terminal_table(state.profile).outputs)


def _digital(state: State, bank: Bank) -> list[Digital]:
    word = next((state.words[code] for code in bank.state if code in state.words), None)
    inverted = state.word(bank.normally_closed) or 0
    terminals = []
    for bit, name in enumerate(bank.names):
        code = bank.functions.get(name, "")
        if _fitted(state, code):
            function = label_of(state, code) if code else bank.fixed.get(name, "")
            meaning, role = bank.meanings.get(function, ""), bank.roles.get(function)
            on = None if word is None else bool(word >> bit & 1)
            terminals.append(
                Digital(name, code, function, meaning, role, on, bool(inverted >> bit & 1))
            )
    return terminals


def analog_inputs(state: State) -> list[Analog]:
    entries = terminal_table(state.profile).analog.items()
    return [_analog(state, name, entry) for name, entry in entries if _fitted(state, entry.level)]


def _analog(state: State, name: str, entry: AnalogEntry) -> Analog:
    level = number_of(state, entry.level)
    unit = state.profile.parameter(entry.level).unit
    line = [number for code in entry.line if (number := number_of(state, code)) is not None]
    # Below zero, a bipolar input has a line of its own.
    if level is None or level < 0 or len(line) < 4:
        return Analog(name, entry.level, level, unit, level if unit == "%" else None, False)
    low, at_low, high, at_high = line
    share = min(max((level - low) / (high - low), Decimal()), Decimal(1)) if high != low else None
    inverted = bool(state.word(entry.inverted))
    percent = None if share is None else at_low + (at_high - at_low) * share
    if percent and inverted:
        percent = -percent
    # Only a range that starts above zero can tell a broken wire from a low signal.
    return Analog(name, entry.level, level, unit, percent, no_signal=level < min(low, high) / 2)


def with_role(inputs: list[Digital], *roles: Role) -> list[Digital]:
    return [each for each in inputs if each.role in roles]


def active_with_role(inputs: list[Digital], *roles: Role) -> list[Digital]:
    return [each for each in inputs if each.role in roles and each.active]
