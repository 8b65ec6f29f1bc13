"""The codes by which the iS7's CANopen and Ethernet cards report a trip."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from keypad_tui.drives.ls.model import MODEL
from keypad_tui.model.profile.catalogue import find_model, load_table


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
