"""The data that a card exchanges with a PLC in each cycle, from a family's tables/cyclic.toml."""

from collections.abc import Mapping
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from keypad_tui.model.codes import expand
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import Evidence
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.values.state import State
from keypad_tui.model.values.wording import codes_in, fill, is_for


class Direction(StrEnum):
    TO_DRIVE = "to-drive"
    TO_PLC = "to-plc"


class Word(NamedTuple):
    name: str
    source: str  # the object or parameter behind it
    scale: str
    bits: Mapping[int, str]
    evidence: Evidence


class Pointers(NamedTuple):
    """Parameters that each hold the address of one cyclic word."""

    codes: tuple[str, ...]
    counted_by: str  # empty where the message always holds them all
    count_offset: int  # that parameter's word, less this, is the count
    spare: tuple[int, ...]  # addresses that may be offered for a wasted place
    placed: bool  # False where no manual says at which word of the message they start
    objects: tuple[str, ...]  # the bus's own name for each place

    def in_use(self, state: State) -> tuple[str, ...]:
        if not self.counted_by:
            return self.codes
        return self.codes[: max((state.word(self.counted_by) or 0) - self.count_offset, 0)]


class Message(NamedTuple):
    title: str
    direction: Direction
    when: Condition
    words: tuple[Word, ...]
    pointers: Pointers | None  # these follow the words
    remark: str
    keys: tuple[str, ...]  # of the words, in the table
    is_module: bool  # the master picks it, and no word of the drive tells which it picked
    title_if_known: str  # replaces the title where each of its codes has a value
    on_when: Condition  # otherwise the card does not carry the message

    @property
    def codes(self) -> list[str]:
        """Those that decide its title and its layout."""
        texts = (self.title, self.title_if_known, *(word.scale for word in self.words))
        codes = [*self.when.codes, *self.on_when.codes, *codes_in(*texts)]
        if pointers := self.pointers:
            codes += filter(None, (*pointers.codes, pointers.counted_by))
        return codes

    def is_off(self, state: State) -> bool:
        return state.holds(self.on_when) is False

    def title_in(self, state: State) -> str:
        known = all(state.word(code) is not None for code in codes_in(self.title_if_known))
        title = fill(self.title_if_known if self.title_if_known and known else self.title, state)
        return f"{title} (switched off)" if self.is_off(state) else title


class Fact(NamedTuple):
    """A line at the head of the PLC programmer's sheet."""

    label: str
    text: str
    when: Condition
    evidence: Evidence


class CyclicData(NamedTuple):
    facts: tuple[Fact, ...]
    messages: tuple[Message, ...]
    set_by_master: tuple[str, ...]  # codes that show the choice of whichever master came last

    @property
    def codes(self) -> list[str]:
        codes = [code for fact in self.facts for code in (*fact.when.codes, *codes_in(fact.text))]
        for message in self.messages:
            codes += [*message.codes, *codes_in(message.remark)]
        return codes


@cache
def cyclic_data(profile: Profile) -> CyclicData:
    file = load_table(profile.folder, "cyclic")
    words = {name: _word(table, profile) for name, table in file.table("word").rest()}
    facts = [_fact(table) for table in file.tables("fact") if is_for(profile, table)]
    messages = [_message(t, words) for t in file.tables("message") if is_for(profile, t)]
    set_by_master = file.mapping("set_by_master", str).get(profile.card)
    file.finish()
    return CyclicData(
        tuple(facts), tuple(messages), tuple(expand(set_by_master)) if set_by_master else ()
    )


def _word(table: Table, profile: Profile) -> Word:
    for variant in table.tables("variant"):
        if is_for(profile, variant):
            table.data |= variant.data
    word = Word(
        name=table.need("name", str),
        source=table.get("source", ""),
        scale=table.get("scale", ""),
        bits=table.numbered("bits"),
        evidence=table.enum("evidence", Evidence),
    )
    table.finish()
    return word


def _fact(table: Table) -> Fact:
    fact = Fact(
        label=table.need("label", str),
        text=table.need("text", str),
        when=table.condition("when"),
        evidence=table.enum("evidence", Evidence),
    )
    table.finish()
    return fact


def _message(table: Table, words: Mapping[str, Word]) -> Message:
    names = table.items("words", str)
    if unknown := [name for name in names if name not in words]:
        raise table.error(f"there is no [word.{unknown[0]}]")
    message = Message(
        title=table.need("title", str),
        direction=table.enum("direction", Direction),
        when=table.condition("when"),
        words=tuple(words[name] for name in names),
        pointers=_pointers(table.table("pointers")) if "pointers" in table else None,
        remark=table.get("remark", ""),
        keys=tuple(names),
        is_module=table.get("module", False),
        title_if_known=table.get("title_if_known", ""),
        on_when=table.condition("on_when"),
    )
    table.finish()
    return message


def _pointers(table: Table) -> Pointers:
    pointers = Pointers(
        codes=tuple(expand(table.need("codes", str))),
        counted_by=table.get("counted_by", ""),
        count_offset=table.get("count_offset", 0),
        spare=tuple(table.items("spare", int)),
        placed=table.get("placed", True),
        objects=tuple(table.items("objects", str)),
    )
    table.finish()
    return pointers
