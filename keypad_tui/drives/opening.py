"""From a DRIVE to an open link."""

from importlib import import_module

from keypad_tui.links import opening
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link, Traffic

# On these buses the card decides where a parameter lies. Each module has a function `open_link`.
_CARD_MODULES = {"canopen": "ls.canopen.link", "enip": "ls.enip.link", "profibus": "profibus"}
_TAKEOVER_WARNINGS = {
    "profibus": (
        "This makes the tool the drive's PROFIBUS master, even just to read. That can stop "
        "or trip the drive, and on an iS7 it can change COM-10, 11, 30 and 50."
    )
}


def takeover_warning(address: DriveAddress) -> str:
    """What connecting at all does to the drive, so that the user is asked first. Mostly empty."""
    return _TAKEOVER_WARNINGS.get(address.scheme, "")


def open_link(address: DriveAddress, traffic: Traffic | None = None) -> Link:
    if address.scheme not in _CARD_MODULES:
        return opening.open_link(address, traffic)
    module = import_module(f"keypad_tui.drives.{_CARD_MODULES[address.scheme]}")
    link: Link = module.open_link(address, traffic or Traffic())
    return link
