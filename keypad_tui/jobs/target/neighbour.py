"""A second drive on the line that a connection holds. It is only read."""

import time

from keypad_tui.drives.drive import Drive
from keypad_tui.drives.identify import identify
from keypad_tui.jobs.target.connection import Connection, OpenOptions
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Loan
from keypad_tui.model.errors import BadInput

# Together they leave our own drive without a request for no longer than the usual polling does.
_TURN_SECONDS = 0.1
_WATCHED_TIMEOUT = 0.35
_OWN_OPTIONS = ("id", "model", "timeout")  # all others belong to the line


def shares_line(ours: DriveAddress, other: DriveAddress) -> bool:
    return not ours.kind.simulated and ours.line == other.line


def neighbour_address(connection: Connection, other: DriveAddress) -> DriveAddress:
    """`other`, with the line's settings where it names none. Raises if it cannot be read."""
    ours = connection.address
    if ours.kind != other.kind:
        raise BadInput(f"That line is open for {ours.kind.title}. Choose a station that uses it.")
    if not ours.kind.has_ids or ours.station == other.station:
        raise BadInput("That is the drive that is open. Give the id of another station.")
    if not connection.drive.link.lends_line:
        raise BadInput(
            f"On {ours.kind.title}, the tool talks to one drive at a time. Back this one up, "
            "open the other, and compare it with the backup."
        )
    for name, value in other.given.items():
        if name not in _OWN_OPTIONS and value.lower() != ours.option(name).lower():
            raise BadInput(f"That line is open with other settings. Leave {name}={value} out.")
    return ours.with_options({**other.given, "id": str(other.station)})


class Neighbour(Connection):
    """It must be used on the thread that uses the owner, and keeps the owner's drive alive."""

    def __init__(self, owner: Connection, address: DriveAddress) -> None:
        self._owner = owner
        self._owner_asked_at = 0.0
        super().__init__(neighbour_address(owner, address), OpenOptions(read_only=True))

    def open_drive(self, address: DriveAddress) -> Drive:
        timeout = address.timeout
        if self._owner_is_watched():
            timeout = min(timeout, _WATCHED_TIMEOUT)
        drive = identify(
            self._owner.drive.link.lend(address, Loan(timeout, self._keep_owner_alive))
        )
        drive.read_only = True
        return drive

    def _owner_is_watched(self) -> bool:
        """Whether its drive would take a long wait for a lost command."""
        owner = self._owner
        watching = owner.profile.conditions.get(f"watches_{owner.drive.port}")
        if watching is None or not owner.address.kind.supervised:
            return False
        return owner.state(owner.read(watching.codes).words).holds(watching) is not False

    def _keep_owner_alive(self) -> None:
        if time.monotonic() > self._owner_asked_at + _TURN_SECONDS:
            self._owner.drive.status()
            self._owner_asked_at = time.monotonic()
