"""The cyclic data word by word, for whoever programs the PLC."""

from typing import NamedTuple

from keypad_tui.drives.cyclic import Direction, Message, Word, cyclic_data
from keypad_tui.drives.cyclic_layout import slots_of
from keypad_tui.model.profile.parameter import Evidence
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
    words, pointers = [slot.word for slot in slots_of(state, message)], message.pointers
    return SheetMessage(
        message.title_in(state),
        message.direction,
        None if pointers and not pointers.placed else 2 * len(words),
        bool(state.holds(message.when)),
        fill(message.remark, state),
        words,
    )
