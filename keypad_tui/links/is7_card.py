"""What the iS7's CANopen and Ethernet cards have in common: keypad groups and fault codes."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from keypad_tui.links.address import SCHEMES, DriveAddress
from keypad_tui.model.catalogue import find_model, load_table
from keypad_tui.model.errors import BadInput

MODEL = "is7"
# In the order of their addresses, from 0h1100 up.
GROUPS = ("DRV", "BAS", "ADV", "CON", "IN", "OUT", "COM", "APP", "AUT", "APO", "PRT", "M2")
_FIRST_PAGE = 0x11


def group_and_code(address: int) -> tuple[str, int] | None:
    page, code = divmod(address, 0x100)
    return (GROUPS[page - _FIRST_PAGE], code) if 0 <= page - _FIRST_PAGE < len(GROUPS) else None


def keypad_address(group: str, code: int) -> int:
    return (_FIRST_PAGE + GROUPS.index(group)) * 0x100 + code


def refuse_other_models(address: DriveAddress) -> None:
    if find_model(address.option("model") or MODEL).name != MODEL:
        raise BadInput(
            f"{SCHEMES[address.scheme].title} reaches only an iS7. "
            "Leave model= out, or use another link."
        )


class FaultCodes(NamedTuple):
    trips: Mapping[int, list[str]]  # one code may stand for several
    other: int

    def name(self, code: int) -> str:
        if code in self.trips:
            return " or ".join(self.trips[code])
        return "A trip with no code of its own" if code == self.other else "An unlisted fault"

    def describe(self, code: int) -> str:
        return f"{self.name(code)} (0x{code:04X})" if code else "none"

    def code_of(self, trip: str) -> int:
        listed = (code for code, names in self.trips.items() if trip.startswith(tuple(names)))
        return next(listed, self.other)


@cache
def fault_codes(scheme: str) -> FaultCodes:
    table = load_table(find_model(MODEL).folder, "fault_codes").table(scheme)
    trips = {int(code, 0): names for code, names in table.mapping("codes", list).items()}
    codes = FaultCodes(trips, table.need("other", int))
    table.finish()
    return codes
