"""Consent to a connection that has an effect on the drive by itself."""

from collections.abc import Callable

from keypad_tui.drives.opening import takeover_warning
from keypad_tui.links.address import DriveAddress, is_drive, parse_drive
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import Declined

QUESTION = "Connect?"


def consent_warning(target: str) -> str:
    """What stands above the question. Empty for a TARGET that needs no consent."""
    return takeover_warning(parse_drive(target)) if is_drive(target) else ""


def require_consent(address: DriveAddress, consent: Callable[[str], bool]) -> None:
    if (warning := takeover_warning(address)) and not consent(warning):
        raise Declined(Message(f"{warning} Nothing was sent. ", Advice.CONSENT, "."))
