"""The edit screen: a digit cursor, a list of choices or an IP address.

Typing starts a new value.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import WORD_MAX, Access, Kind, Parameter
from keypad_tui.model.profile.profile import Compound
from keypad_tui.model.spelling import match_key
from keypad_tui.model.values.choices import choice_spelling
from keypad_tui.model.values.display import address_name, bare_text, value_text
from keypad_tui.model.values.edits import Edit
from keypad_tui.model.values.numerals import Ambiguous
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.state import State
from keypad_tui.panel.keys import Key, moved


class Shown(NamedTuple):
    """A value being edited, with the part that is under the cursor."""

    before: str
    cursor: str
    after: str


class Option(NamedTuple):
    word: int
    number: str
    label: str


class Editor(ABC):
    def __init__(self, state: State, parameter: Parameter) -> None:
        self.state = state
        self.parameter = parameter
        self.typed = ""

    def type(self, text: str) -> None:
        self.set_typed(self.typed + text)

    def set_typed(self, text: str) -> None:
        self.typed = text.lstrip()

    def press(self, key: Key) -> None:
        if key is Key.BACKSPACE:
            self.set_typed(self.typed[:-1])
        else:
            self.move(key)

    @abstractmethod
    def move(self, key: Key) -> None: ...

    @abstractmethod
    def edit(self) -> Edit:
        """The edit as it stands. It may still fail to parse."""


class FieldEditor(Editor):
    def shown(self) -> Shown:
        return Shown(self.typed, " ", "") if self.typed else self.shown_with_cursor()

    @abstractmethod
    def shown_with_cursor(self) -> Shown: ...


class DigitEditor(FieldEditor):
    def __init__(self, state: State, parameter: Parameter, word: int) -> None:
        super().__init__(state, parameter)
        self.steps = parameter.steps(word)
        self.base = {Kind.HEX: 16, Kind.BITS: 2}.get(parameter.kind, 10)
        self.place = 0
        widest = max(abs(limit.steps) for limit in state.limits(parameter))
        self.places = len(
            f"{max(widest, abs(self.steps)):{ {16: 'x', 2: 'b', 10: 'd'}[self.base] }}"
        )

    def move(self, key: Key) -> None:
        if self.typed:
            try:
                self.steps = self.parameter.steps(
                    parse_value(self.state, self.parameter, self.typed)
                )
            except BadInput:
                return
            self.typed = ""
        if key in (Key.LEFT, Key.RIGHT):
            self.place = (self.place + (1 if key is Key.LEFT else -1)) % self.places
        elif key in (Key.UP, Key.DOWN) and self.base == 2:
            self.steps ^= 1 << self.place
        elif key in (Key.UP, Key.DOWN):
            self._step(self.base**self.place * (1 if key is Key.UP else -1))

    def _step(self, by: int) -> None:
        low, high = (limit.steps for limit in self.state.limits(self.parameter))
        to_zero = self.parameter.zero_allowed and by < 0 and self.steps <= low
        self.steps = 0 if to_zero else max(min(self.steps + by, high), low)

    def shown_with_cursor(self) -> Shown:
        text = bare_text(self.state, self.parameter, self.steps & WORD_MAX)
        sign = next((prefix for prefix in ("-", "0x") if text.startswith(prefix)), "")
        digits = text.removeprefix(sign)
        digits = "0" * (self.place + 1 - len(digits.replace(".", ""))) + digits
        at = [index for index, digit in enumerate(digits) if digit != "."][-1 - self.place]
        unit = self.state.scale(self.parameter)[1]
        return Shown(sign + digits[:at], digits[at], f"{digits[at + 1 :]} {unit}".rstrip())

    def edit(self) -> Edit:
        value = self.typed or value_text(self.state, self.parameter, self.steps & WORD_MAX)
        return Edit(self.parameter.code, value)


class IpEditor(FieldEditor):
    """Typing a whole address replaces it. Typing one number replaces the byte at the cursor."""

    def __init__(self, state: State, parameter: Parameter, compound: Compound) -> None:
        super().__init__(state, parameter)
        self.compound = compound
        self.octets = [str(state.word(code) or 0) for code in compound.codes]
        self.place = compound.codes.index(parameter.code)

    def _settled(self) -> list[str]:
        if "." in self.typed:
            return self.typed.split(".")
        return [self.typed or o if i == self.place else o for i, o in enumerate(self.octets)]

    def move(self, key: Key) -> None:
        octets = self._settled()
        if len(octets) != len(self.octets) or not all(o.isascii() and o.isdigit() for o in octets):
            return
        self.octets, self.typed = octets, ""
        if key in (Key.LEFT, Key.RIGHT):
            self.place = (self.place + (1 if key is Key.RIGHT else -1)) % len(octets)
        elif key in (Key.UP, Key.DOWN):
            octets[self.place] = str((int(octets[self.place]) + (1 if key is Key.UP else -1)) % 256)

    def shown(self) -> Shown:
        return super().shown() if "." in self.typed else self.shown_with_cursor()

    def shown_with_cursor(self) -> Shown:
        octets = self._settled()
        before = "".join(f"{octet}." for octet in octets[: self.place])
        return Shown(before, octets[self.place], "".join(f".{o}" for o in octets[self.place + 1 :]))

    def edit(self) -> Edit:
        return Edit(self.compound.name, ".".join(self._settled()))


class ListEditor(Editor):
    """Typing narrows the list, by number or by label."""

    def __init__(self, state: State, parameter: Parameter, word: int) -> None:
        super().__init__(state, parameter)
        self._all = options_of(state, parameter)
        if parameter.kind is Kind.ADDRESS and all(option.word != word for option in self._all):
            self._all.insert(0, _address_option(state, word))
        self.options = self._all
        self._in_doubt = False  # what was typed has two readings, and no arrow has picked one
        self.index = next((i for i, option in enumerate(self._all) if option.word == word), 0)

    def set_typed(self, text: str) -> None:
        super().set_typed(text)
        self._narrow()

    def _narrow(self) -> None:
        key, self.index = match_key(self.typed), 0
        found = [o for o in self._all if key in match_key(o.label) or key == o.number.casefold()]
        whole = [o for o in self._all if o.label.split()[:1] == [self.typed.strip()]]
        self._in_doubt = False
        try:
            word = parse_value(self.state, self.parameter, self.typed)
        except BadInput as error:
            # A row that shows exactly the typed value, such as 15 kW for 15, leaves no doubt.
            self.options = list(dict.fromkeys([*whole, *found]))
            self._in_doubt = isinstance(error, Ambiguous) and not whole
            return
        exact = [option for option in self._all if option.word == word]
        if not exact and self.parameter.kind is Kind.ADDRESS:
            exact = [_address_option(self.state, word)]
        # A number that is no choice must be refused, not taken for part of some label.
        # Only a label that starts with all of it will do, as 250 kbit/s does for 250.
        self.options = list(dict.fromkeys([*exact, *found])) if exact else whole

    def move(self, key: Key) -> None:
        index = moved(self.index, len(self.options), key)
        self.index = self.index if index is None else index
        self._in_doubt = self._in_doubt and index is None

    def edit(self) -> Edit:
        if self._in_doubt or not self.options:
            return Edit(self.parameter.code, self.typed)
        word = self.options[self.index].word
        if self.parameter.kind is Kind.CHOICE:
            return Edit(self.parameter.code, choice_spelling(self.parameter, word))
        return Edit(self.parameter.code, value_text(self.state, self.parameter, word))


def options_of(state: State, parameter: Parameter) -> list[Option]:
    """What a choice or an address can be set to."""
    if parameter.kind is Kind.CHOICE:
        return [
            Option(word, str(word), value_text(state, parameter, word))
            for word in parameter.choices
            if state.allows(parameter, word)
        ]
    usable = {Access.COMMAND, Access.SETTING}
    if not parameter.receives:
        usable.add(Access.READ_ONLY)
    addresses = [a for a, target in state.profile.by_address.items() if target.access in usable]
    return [_address_option(state, address) for address in (0, *sorted(addresses))]


def _address_option(state: State, address: int) -> Option:
    return Option(address, f"{address:04X}", address_name(state.profile, address) or "unknown")


def editor_for(state: State, parameter: Parameter) -> Editor:
    word = state.word(parameter.code)
    if word is None:
        word = parameter.minimum & WORD_MAX if parameter.default is None else parameter.default
    if compound := state.profile.compound_of(parameter.code):
        return IpEditor(state, parameter, compound)
    if parameter.kind in (Kind.CHOICE, Kind.ADDRESS):
        return ListEditor(state, parameter, word)
    return DigitEditor(state, parameter, word)
