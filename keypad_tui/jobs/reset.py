"""Resetting a drive's trip, and clearing its card's fault history."""

import time

from keypad_tui.drives.drive import Command
from keypad_tui.jobs.apply.apply import refuse_read_only
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.errors import Refused

RESET_WARNING = (
    "Remove the cause first. If a run command is present, the motor may start as soon as the "
    "trip is reset."
)
_LOOKS = 5


def active_trips(connection: Connection) -> list[str]:
    """Their names, without the warnings."""
    drive = connection.drive
    if names := [trip.name for trip in drive.trips() if not trip.warning]:
        return names
    status = drive.status()
    return ["An unnamed trip"] if status and status.tripped else []


def reset_trip(connection: Connection) -> list[str]:
    """Returns the trips that are still active."""
    refuse_read_only(connection)
    # A reset also stops a motor, and somebody may have reset and started it meanwhile.
    if not active_trips(connection):
        return []
    try:
        connection.drive.command(Command.RESET)
    except Refused as refusal:
        raise Refused(f"Not reset: {refusal}. Reset it on the drive's own keypad.") from None
    for _ in range(_LOOKS):
        if not (still := active_trips(connection)):
            break
        time.sleep(connection.address.timeout / 10)
    return still


def why_no_history(connection: Connection) -> str:
    """Why the card's fault history cannot be cleared. Empty where it can."""
    if connection.drive.has_fault_history:
        return ""
    return (
        "This link has no way to clear a fault history. The iS7's PROFIBUS card keeps one. So "
        "does its CANopen card, but only a canopen:// link reaches that. No card manual gives a "
        "way to clear the history on the drive's own keypad."
    )


def clear_history(connection: Connection) -> bool:
    """Returns whether it was read back."""
    refuse_read_only(connection)
    if reason := why_no_history(connection):
        raise Refused(reason)
    try:
        return connection.drive.clear_fault_history()
    except Refused as refusal:
        raise Refused(f"The card's fault history was not cleared: {refusal}.") from None


def cleared_text(read_back: bool) -> str:
    if read_back:
        return "The card's fault history reads back empty."
    return "The drive acknowledged it. This link cannot read the card's fault history back."
