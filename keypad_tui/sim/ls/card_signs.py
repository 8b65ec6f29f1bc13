"""What a simulated card learns from its iS7, to report in its own bus's terms."""

from collections.abc import Sequence
from typing import NamedTuple

from keypad_tui.drives.ls.fault_codes import fault_codes
from keypad_tui.drives.trips import active_trips
from keypad_tui.model.errors import BadInput
from keypad_tui.sim.drive import SimulatedDrive


class RunSigns(NamedTuple):
    forward: bool
    reverse: bool
    tripped: bool
    decelerating: bool
    at_speed: bool
    warning: bool

    @property
    def moving(self) -> bool:
        return self.forward or self.reverse


def run_signs(drive: SimulatedDrive) -> RunSigns:
    with drive.lock:
        status, state = drive.word("run_status"), drive.word("drive_state")
    forward, reverse, tripped, slowing, steady = (bool(status >> b & 1) for b in (1, 2, 3, 5, 6))
    return RunSigns(forward, reverse, tripped, slowing, steady, state >> 12 == 4)


def fault_code(drive: SimulatedDrive, scheme: str) -> int:
    if not run_signs(drive).tripped:
        return 0
    with drive.lock:
        trips = [trip for trip in active_trips(drive.profile, drive.ram) if not trip.warning]
    return fault_codes(scheme).code_of(trips[0].name) if trips else 0


def require_card(drives: Sequence[SimulatedDrive], card: str, bus: str) -> None:
    if any(drive.profile.card != card for drive in drives):
        raise BadInput(f"{bus} needs an iS7 with the {card} card. Give --card {card}.")
