"""From an open link to an identified drive, by reading only."""

from importlib import import_module

from keypad_tui.drives.drive import Drive
from keypad_tui.links.link import Link
from keypad_tui.model.errors import WrongDrive
from keypad_tui.model.profile.catalogue import USUAL_MODEL, find_card, find_model, models

_MODULES = {"ls": "ls.is7", "yaskawa": "yaskawa.drive"}  # by maker
_MAY_TRIP = " If it is a drive that watches this link, it can now trip on a lost command."


def identify(link: Link, card: str | None = None) -> Drive:
    """The family's module has a function `connect`. `card` overrides detection."""
    model = find_model(link.address.option("model") or USUAL_MODEL)
    # With no model named, the card may be that of an LS model which the user added.
    named = link.address.option("model")
    others = [] if named else [each for each in models().values() if each.maker == model.maker]
    if card and not any(card in each.cards for each in others):
        # A mistake is refused before the first request, which may start the drive's watchdog.
        find_card(model, card)
    # Over EtherNet/IP the card's own objects stand in for words that the link may not reach.
    module = "ls.enip.drive" if link.address.scheme == "enip" else _MODULES[model.maker]
    family = import_module(f"keypad_tui.drives.{module}")
    try:
        drive: Drive = family.connect(link, model.name, card)
    except WrongDrive as error:
        if link.uses_modbus_tcp:
            error.args = (error.args[0] + _MAY_TRIP,)
        raise
    return drive
