"""What a scan reports about one device."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from keypad_tui.drives.drive import Drive
from keypad_tui.drives.identify import identify
from keypad_tui.jobs.target.leaving import watches_this_link
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import (
    Garbled,
    KeypadError,
    LineInUse,
    PortError,
    UnsupportedModel,
    WrongDrive,
)
from keypad_tui.model.profile.catalogue import models
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.model.spelling import match_key

_WATCHES = (
    "It watches this link. Unless a controller is talking to it, "
    "it will react to a lost command a few seconds after this scan."
)
GARBLED = "garbled answer"
NOTHING_FOUND = "Check the power, the wiring and the settings."


class Found(NamedTuple):
    address: DriveAddress
    title: str  # what it is, in a few words
    model: str = ""  # empty for a device that is not known as a drive
    card: str = ""
    size: str = ""
    firmware: str = ""
    note: str = ""

    @property
    def link(self) -> str:
        return str(self.address)

    @property
    def is_drive(self) -> bool:
        return bool(self.model or self.card)

    def as_json(self) -> dict[str, object]:
        station = self.address.option("id")
        return {
            "link": self.link,
            "id": int(station) if station.isdecimal() else None,
            "description": self.title,
            **{key: getattr(self, key) or None for key in ("model", "card", "size", "firmware")},
            "note": self.note or None,
        }


def scan_summary(found: Sequence[Found], *, stopped: bool) -> str:
    drives = sum(each.is_drive for each in found)
    others = f" and {counted(len(found) - drives, 'other device')}" if len(found) > drives else ""
    return f"{'Stopped. ' if stopped else ''}Found {counted(drives, 'drive')}{others}."


def found_drive(drive: Drive) -> Found:
    profile, (model, size, _), firmware = drive.profile, drive.identity, drive.firmware()
    facts = (
        profile.title,
        size,
        firmware and f"firmware {firmware}",
        f"card: {profile.card_title}",
    )
    title = ", ".join(filter(None, facts))
    note = _WATCHES if watches_this_link(drive) else ""
    return Found(drive.link.address, title, model, profile.card, size, firmware, note)


def found_other(address: DriveAddress, error: KeypadError) -> Found:
    """Something answered, and then `error` came from asking what it is."""
    if isinstance(error, UnsupportedModel):
        return Found(address, error.title, note=str(error))
    if isinstance(error, WrongDrive) and not address.option("model"):
        # On Ethernet and CAN, the error holds the name that the device gives.
        hint = "If it is a Yaskawa drive, add model=f7, g7 or g5 to the link."
        named = address.kind.names_device
        return Found(address, "not an iS7", note=str(error) if named else hint)
    title = GARBLED if isinstance(error, Garbled) else "not identified"
    return Found(address, title, note=str(error))


def found_slave(address: DriveAddress, ident: int, card: str, owner: int | None) -> Found:
    """A PROFIBUS station, known only by its card's ident number."""
    notes = [] if owner is None else [f"Master {owner} holds it."]
    fitting = [model for model in models().values() if card != UNKNOWN_CARD and card in model.cards]
    if not fitting:
        return Found(address, f"not an iS7 (ident number 0x{ident:04X})", note=" ".join(notes))
    # A model that the user added may list the card too, but only the first family has its link.
    fitting = [model for model in fitting if model.folder == fitting[0].folder]
    card_title = f"card: {fitting[0].cards[card]}"
    named = [model for model in fitting if model.name == match_key(address.option("model"))]
    if len(fitting) == 1 or named:
        model = (named or fitting)[0]
        if not named:
            address = _without_model(address)
        return Found(
            address, f"{model.title}, {card_title}", model.name, card, note=" ".join(notes)
        )
    notes.append(f"Add model={'|'.join(model.name for model in fitting)} to the link.")
    return Found(address, f"Yaskawa drive, {card_title}", card=card, note=" ".join(notes))


def _without_model(address: DriveAddress) -> DriveAddress:
    return replace(address, given={k: v for k, v in address.given.items() if k != "model"})


def examine(link: Link) -> tuple[Found, Drive | None]:
    """Ask a station that has answered what it is. Trouble with the whole line is raised."""
    try:
        drive = identify(link)
    except KeypadError as error:
        if isinstance(error, LineInUse) or (isinstance(error, PortError) and not link.address.port):
            raise
        # A line may mix makes, and the model that was named is for those that cannot be told.
        if isinstance(error, WrongDrive) and link.address.option("model"):
            link.address = _without_model(link.address)
            return examine(link)
        return found_other(link.address, error), None
    drive.read_only = True
    return found_drive(drive), drive
