"""PKW: one parameter request in the first four words of the cyclic data."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from keypad_tui.links.profibus.master import Master
from keypad_tui.links.profibus.profidrive import Channel, Dialect, Item, refusal
from keypad_tui.model.errors import Garbled, Refused

SIZE = 8
NO_TASK, READ, WRITE, READ_ARRAY, WRITE_ARRAY = 0, 1, 2, 6, 7
WORD, DOUBLE_WORD, ARRAY_WORD, FAILED, NO_RIGHTS = 1, 2, 4, 7, 8


class Pkw(NamedTuple):
    label: int = NO_TASK
    number: int = 0
    ind: int = 0
    value: int = 0

    @classmethod
    def decode(cls, data: bytes) -> "Pkw":
        identifier, index, _, value = struct.unpack_from(">4H", data)
        return cls(identifier >> 12, identifier & 0x07FF, index, value)

    def encode(self) -> bytes:
        return struct.pack(">4H", self.label << 12 | self.number, self.ind, 0, self.value)

    def is_about(self, other: "Pkw") -> bool:
        return self.label != NO_TASK and (self.number, self.ind) == (other.number, other.ind)


class PkwChannel(Channel):
    """A request stays in the cyclic data until it is answered. The card acts on it once."""

    title = "PKW"
    most = 1
    dialects = tuple(Dialect(array, low) for array in (False, True) for low in (False, True))

    def __init__(self, master: Master) -> None:
        super().__init__(master)
        self._in_step = False
        master.bus.describe_inputs = self._describe

    def _describe(self, inputs: bytes) -> str:
        answer = Pkw.decode(inputs)
        if answer.label == NO_TASK:
            return "PKW empty"
        subindex = answer.ind & 0xFF if self.dialect.subindex_low else answer.ind >> 8
        item = Item(answer.number, subindex, answer.label == ARRAY_WORD)
        failed = answer.label in (FAILED, NO_RIGHTS)
        return f"PKW {item}" + (f", error {answer.value:02X}h" if failed else f" is {answer.value}")

    def read(self, items: Sequence[Item]) -> list[int]:
        return [self._ask(READ_ARRAY if i.in_array else READ, i, 0, f"read {i}") for i in items]

    def write(self, item: Item, word: int) -> None:
        self._in_step = False
        self._ask(WRITE_ARRAY if item.in_array else WRITE, item, word, f"write {item} = {word}")

    def _ask(self, label: int, item: Item, word: int, meaning: str) -> int:
        index = item.subindex if self.dialect.subindex_low else item.subindex << 8
        request = Pkw(label, item.number, index, word)
        # An old answer about the same parameter would pass for the new one.
        if not self._in_step or Pkw.decode(self.master.inputs).is_about(request):
            self._clear()
        self._in_step = False
        outputs = request.encode() + self.master.resting[SIZE:]
        for poll in self.master.polls():
            answer = Pkw.decode(
                self.master.cycle(outputs, "PKW, wait" if poll else f"PKW {meaning}")
            )
            if answer.is_about(request):
                break
        self._in_step = True
        if answer.label == FAILED:
            raise refusal(answer.value)
        if answer.label == NO_RIGHTS:
            raise Refused("the card allows no changes through PKW; try access=dpv1")
        if answer.label not in (WORD, DOUBLE_WORD, ARRAY_WORD):
            raise Garbled(
                f"The card answers PKW with the unknown label {answer.label}. Try access=dpv1."
            )
        high_word = int.from_bytes(self.master.inputs[4:6])
        padding = (0, 0xFFFF) if answer.value & 0x8000 else (0,)
        if answer.label == DOUBLE_WORD and high_word not in padding:
            raise Garbled(
                f"The card gives a 32-bit value for {item}, which is not a 16-bit word. "
                "Try access=dpv1."
            )
        return answer.value

    def _clear(self) -> None:
        for _ in self.master.polls():
            if Pkw.decode(self.master.cycle(self.master.resting, "PKW, no task")).label == NO_TASK:
                return
