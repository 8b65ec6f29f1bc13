"""PROFIdrive's way of naming a parameter, which PKW and DP-V1 both use."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from keypad_tui.links.profibus.master import Master
from keypad_tui.model.errors import Absent, OutOfRange, Refused

NO_SUCH_PARAMETER, READ_ONLY, OUT_OF_LIMITS, NO_SUCH_SUBINDEX = 0x00, 0x01, 0x02, 0x03
WRONG_STATE, BAD_FORMAT = 0x11, 0x17
# The card's own parameters, as opposed to the drive's.
CARD_NUMBERS = (918, 922, 930, 944, 947, 953, 963, 964, 965, 967, 968, 972)

_ERRORS: dict[int, tuple[type[Refused], str]] = {
    NO_SUCH_PARAMETER: (Absent, "the drive has no such parameter"),
    READ_ONLY: (Refused, "the value cannot be changed: it is read-only, locked, or stop-only"),
    OUT_OF_LIMITS: (OutOfRange, "the value is outside the drive's limits"),
    NO_SUCH_SUBINDEX: (Absent, "the group has no such code"),
    0x04: (Absent, "the parameter is not an array"),
    0x05: (Refused, "the data type is wrong"),
    0x06: (Refused, "the value can only be reset"),
    0x07: (Refused, "the description cannot be changed"),
    0x09: (Refused, "the parameter has no description"),
    0x0B: (Refused, "this master has no right to change it"),
    0x0F: (Refused, "the parameter has no texts"),
    WRONG_STATE: (Refused, "the drive cannot do that in its present state"),
    0x14: (OutOfRange, "the drive does not take this value"),
    0x15: (OutOfRange, "the answer would be too long"),
    0x16: (Absent, "the drive does not allow this address"),
    BAD_FORMAT: (Refused, "the format is wrong"),
    0x18: (Refused, "the number of values is wrong"),
}


def refusal(code: int) -> Refused:
    kind, text = _ERRORS.get(code, (Refused, "the card gives an error that its manual lacks"))
    return kind(f"{text} (PROFIdrive error {code:02X}h)")


class Item(NamedTuple):
    number: int
    subindex: int = 0
    in_array: bool = False

    def __str__(self) -> str:
        if self.number in CARD_NUMBERS:
            return f"PNU {self.number}" + (f"[{self.subindex}]" if self.in_array else "")
        return f"0h{self.number if self.number > 0xFF else self.number << 8 | self.subindex:04X}"


class Dialect(NamedTuple):
    """One reading of the manual, which leaves open how a drive address goes into a request."""

    in_array: bool = False
    subindex_low: bool = False  # PKW: in the second byte of IND
    whole_address: bool = False  # DP-V1: as the number, and not as group and code

    def item(self, address: int) -> Item:
        number, subindex = (address, 0) if self.whole_address else divmod(address, 0x100)
        return Item(number, subindex, self.in_array)


class Channel(ABC):
    """Words as they are on the wire. The caller holds the master's turn."""

    title: str
    most: int  # items in one read
    dialects: Sequence[Dialect]

    def __init__(self, master: Master) -> None:
        self.master = master
        self.dialect = self.dialects[0]

    @abstractmethod
    def read(self, items: Sequence[Item]) -> list[int]: ...

    @abstractmethod
    def write(self, item: Item, word: int) -> None: ...
