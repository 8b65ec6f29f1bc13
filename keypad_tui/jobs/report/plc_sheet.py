"""The cyclic data word by word, for whoever programs the PLC."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from keypad_tui.drives.cyclic import Direction, Message, Pointers, Word, cyclic_data
from keypad_tui.drives.trips import known_trips
from keypad_tui.model.profile.parameter import Evidence, Kind, Parameter
from keypad_tui.model.values.display import address_name
from keypad_tui.model.values.state import State
from keypad_tui.model.values.wording import fill


class SheetFact(NamedTuple):
    label: str
    text: str
    evidence: Evidence


class SheetMessage(NamedTuple):
    title: str
    direction: Direction
    size: int | None  # in bytes; None where the words' places are not known
    chosen: bool  # False where the master has yet to choose between this and others
    remark: str
    words: list[Word]


class PlcSheet(NamedTuple):
    facts: list[SheetFact]
    messages: list[SheetMessage]


def plc_sheet(state: State) -> PlcSheet:
    """Holds whatever the state does not rule out."""
    data = cyclic_data(state.profile)
    return PlcSheet(
        [
            SheetFact(fact.label, fill(fact.text, state), fact.evidence)
            for fact in data.facts
            if state.holds(fact.when) is not False
        ],
        [_message(state, m) for m in data.messages if state.holds(m.when) is not False],
    )


def _message(state: State, message: Message) -> SheetMessage:
    words = [word._replace(scale=fill(word.scale, state)) for word in message.words]
    pointers = message.pointers
    words += _pointed_at(state, pointers) if pointers else ()
    return SheetMessage(
        fill(message.title, state),
        message.direction,
        None if pointers and not pointers.placed else 2 * len(words),
        bool(state.holds(message.when)),
        fill(message.remark, state),
        words,
    )


def _pointed_at(state: State, pointers: Pointers) -> Iterator[Word]:
    profile = state.profile
    for place, code in enumerate(pointers.in_use(state)):
        address = state.word(code)
        holder = code if address is None else f"{code} = 0x{address:04X}"
        source = ", ".join([*pointers.objects[place : place + 1], holder])
        if address is None:
            yield Word("Not read", source, "", {}, Evidence.MANUAL)
        elif address == 0:
            yield Word("Unused", source, "", {}, Evidence.MANUAL)
        elif target := profile.by_address.get(address):
            name, scale = address_name(profile, address), _scale(state, target)
            yield Word(name, source, scale, _bits(state, target), target.evidence)
        else:
            yield Word("Not in the profile", source, "", {}, Evidence.UNCONFIRMED)


def _scale(state: State, parameter: Parameter) -> str:
    if parameter.choices:
        return ", ".join(f"{word} {label}" for word, label in parameter.choices.items())
    decimals, unit = state.scale(parameter)
    if parameter.kind is Kind.NUMBER and (decimals or unit):
        step = f"{Decimal(1).scaleb(-decimals):f} {unit}".rstrip()
        return f"{step}, signed" if parameter.signed else step
    return parameter.note or parameter.help


def _bits(state: State, parameter: Parameter) -> Mapping[int, str]:
    bits = {bit: name for bit, name in enumerate(parameter.bits) if name}
    for trip in known_trips(state.profile):
        for test in (test for line in trip.when.lines for test in line):
            if test.span == parameter.code and test.comparison == "&":
                bits.setdefault(test.words[0].bit_length() - 1, trip.name)
    return dict(sorted(bits.items()))
