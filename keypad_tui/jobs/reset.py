"""Resetting a drive's trip, and clearing its card's fault history."""

import time

from keypad_tui.drives.drive import Command
from keypad_tui.drives.trips import trip_codes
from keypad_tui.jobs.apply.apply import refuse_read_only
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput, Refused
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile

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
    if status := drive.status():
        return ["An unnamed trip"] if status.tripped else []
    if not drive.read(trip_codes(drive.profile)).words:
        raise Refused("The drive does not say whether it is tripped. Look at its own keypad.")
    return []


def check_resettable(connection: Connection) -> None:
    """Raises before anybody is asked, where this link has no way to reset."""
    if reason := connection.drive.no_reset:
        raise _not_reset(reason)


def _not_reset(reason: object) -> Refused:
    return Refused(f"Not reset: {reason}. Reset it on the drive's own keypad.")


def reset_trip(connection: Connection) -> list[str]:
    """Returns the trips that are still active."""
    refuse_read_only(connection)
    # A reset also stops a motor, and somebody may have reset and started it meanwhile.
    if not active_trips(connection):
        return []
    try:
        connection.drive.command(Command.RESET)
    except Refused as refusal:
        raise _not_reset(refusal) from None
    for _ in range(_LOOKS):
        if not (still := active_trips(connection)):
            break
        time.sleep(connection.address.timeout / 10)
    return still


def check_clearable(connection: Connection) -> None:
    """Raises before anybody is asked, where the card's fault history cannot be cleared."""
    if not connection.drive.has_fault_history:
        raise BadInput(_why_no_history(connection.profile))
    if reason := connection.drive.why_not_clear_now():
        raise _not_cleared(reason)


def _why_no_history(profile: Profile) -> str:
    if profile.card_objects:
        return "Only a canopen:// link reaches this card's fault history. Connect over CANopen."
    if profile.card == UNKNOWN_CARD:
        return Message(
            "The card is unknown, so its fault history cannot be cleared. Name it ",
            Advice.NAME_CARD,
            ".",
        )
    cause = (
        "This drive has no fieldbus card"
        if profile.card == NO_CARD
        else f"The manual of the {profile.card_title} card gives no fault history to clear"
    )
    return f"{cause}. For the drive's own trip history, use the drive's own keypad."


def _not_cleared(reason: object) -> Refused:
    return Refused(f"The card's fault history was not cleared: {reason}.")


def clear_history(connection: Connection) -> bool:
    """Returns whether it was read back."""
    refuse_read_only(connection)
    try:
        return connection.drive.clear_fault_history()
    except Refused as refusal:
        raise _not_cleared(refusal) from None


def cleared_text(read_back: bool) -> str:
    if read_back:
        return "The card's fault history reads back empty."
    return "The drive acknowledged it. This link cannot read the card's fault history back."
