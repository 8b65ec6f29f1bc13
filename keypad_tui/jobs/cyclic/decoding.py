"""A cyclic word as people read it: its scaled value, or its bits."""

import re
from collections.abc import Mapping
from decimal import Decimal

from keypad_tui.drives.live_words import FULL_SHARE, SpeedUnit
from keypad_tui.jobs.cyclic.exchange import Bit, Seen, SeenWord
from keypad_tui.links.link import CyclicWord
from keypad_tui.model.profile.parameter import Kind, Parameter
from keypad_tui.model.values.display import json_value, value_text
from keypad_tui.model.values.state import State


def as_read(blank: SeenWord, raw: int, origin: str, state: State, code: str) -> SeenWord:
    """`code` is the drive's own for this word, if it has one."""
    word = blank._replace(seen=Seen.READ, origin=origin, raw=raw, value=raw, text=str(raw))
    if blank.word.bits:
        return _with_bits(word, {bit: bool(raw >> bit & 1) for bit in blank.word.bits})
    if parameter := state.profile.parameters.get(code):
        return _with_value(word, state, parameter, raw)
    if blank.live.speed:
        number, unit = _speed(raw, blank.live.speed)
        value = int(number) if unit == "rpm" else float(number)
        return word._replace(value=value, unit=unit, text=f"{number:f} {unit}")
    return word


def as_read_bits(blank: SeenWord, found: CyclicWord) -> SeenWord:
    """For a word that the card gives only bit by bit."""
    word = blank._replace(seen=Seen.READ, origin=found.place)
    return _with_bits(word, {bit: bool(found.word >> bit & 1) for bit in found.bits or ()})


def as_derived(blank: SeenWord, state: State) -> SeenWord | None:
    """None where the drive's own words tell nothing of it."""
    live = blank.live
    known = [code for code in live.sources if state.word(code) is not None]
    word = blank._replace(seen=Seen.DERIVED, origin=", ".join(known))
    if (raw := state.word(live.like)) is not None:
        return _with_value(word, state, state.profile.parameter(live.like), raw)
    bits = {bit: state.holds(test) for bit, test in live.bits.items()}
    return _with_bits(word, bits) if known else None


def as_unseen(blank: SeenWord, reason: str) -> SeenWord:
    return _with_bits(blank._replace(origin=reason), {})._replace(text="")


def _with_value(word: SeenWord, state: State, parameter: Parameter, raw: int) -> SeenWord:
    return word._replace(
        value=json_value(state, parameter, raw),
        unit=state.scale(parameter)[1] if parameter.kind is Kind.NUMBER else "",
        text=value_text(state, parameter, raw),
    )


def _with_bits(word: SeenWord, known: Mapping[int, bool | None]) -> SeenWord:
    bits = tuple(Bit(number, name, known.get(number)) for number, name in word.word.bits.items())
    # What follows a colon or a comma in a bit's name only explains it.
    on = [re.split("[:,]", bit.name)[0] for bit in bits if bit.on]
    text = ", ".join(on) or ("no known bit is on" if word.raw is None else "no named bit is on")
    return word._replace(bits=bits, text=text)


def _speed(raw: int, unit: SpeedUnit) -> tuple[Decimal, str]:
    steps = Decimal(raw - 0x10000 if unit.signed and raw & 0x8000 else raw)
    if unit is SpeedUnit.HERTZ:
        return steps.scaleb(-2), "Hz"
    if unit is SpeedUnit.SHARE:
        return round(100 * steps / FULL_SHARE, 1), "%"
    return steps, "rpm"
