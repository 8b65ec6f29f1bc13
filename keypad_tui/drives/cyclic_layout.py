"""Which word stands at each place of a cyclic message, as a drive's settings decide."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from keypad_tui.drives.cyclic import Message, Pointers, Word
from keypad_tui.drives.trips import known_trips
from keypad_tui.model.profile.parameter import Evidence, Kind, Parameter
from keypad_tui.model.values.display import address_name
from keypad_tui.model.values.state import State
from keypad_tui.model.values.wording import fill


class Slot(NamedTuple):
    word: Word
    key: str = ""  # a fixed word's name in the table, or the code that a pointer leads to
    pointer: str = ""  # the code that holds the address
    address: int | None = None  # 0 where the place is unused
    card_object: str = ""  # the bus's own name for the place


def slots_of(state: State, message: Message) -> list[Slot]:
    fixed = [
        Slot(word._replace(scale=fill(word.scale, state)), key)
        for key, word in zip(message.keys, message.words, strict=True)
    ]
    return [*fixed, *_pointed_at(state, message.pointers)] if message.pointers else fixed


def own_slot(state: State, code: str) -> Slot:
    """For a word of the drive that the PLC reaches by its address."""
    target = state.profile.parameter(code)
    word = Word(target.name, "", _scale(state, target), _bits(state, target), target.evidence)
    return Slot(word, code, address=target.address)


def _pointed_at(state: State, pointers: Pointers) -> Iterator[Slot]:
    profile = state.profile
    for place, code in enumerate(pointers.in_use(state)):
        address, key = state.word(code), ""
        card_object = pointers.objects[place] if place < len(pointers.objects) else ""
        holder = code if address is None else f"{code} = 0x{address:04X}"
        source = f"{card_object}, {holder}" if card_object else holder
        if address is None:
            word = Word("Not read", source, "", {}, Evidence.MANUAL)
        elif address == 0:
            word = Word("Unused", source, "", {}, Evidence.MANUAL)
        elif target := profile.by_address.get(address):
            name, scale, key = address_name(profile, address), _scale(state, target), target.code
            word = Word(name, source, scale, _bits(state, target), target.evidence)
        else:
            word = Word("Not in the profile", source, "", {}, Evidence.UNCONFIRMED)
        yield Slot(word, key, code, address, card_object)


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
