"""Opening a profibus:// DRIVE. The slave's ident number decides which link it gets."""

from collections.abc import Callable
from functools import partial

from keypad_tui.drives.ls.profibus.card import IS7
from keypad_tui.drives.ls.profibus.link import Is7ProfibusLink
from keypad_tui.drives.yaskawa.si_p1 import SiP1Link
from keypad_tui.drives.yaskawa.si_p1_card import SI_P1
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link, Traffic
from keypad_tui.links.profibus import scan
from keypad_tui.links.profibus.bus import Bus
from keypad_tui.links.profibus.card import Card
from keypad_tui.links.profibus.master import Master
from keypad_tui.links.profibus.options import Options
from keypad_tui.links.profibus.startup import Startup
from keypad_tui.model.errors import BadInput, WrongDrive
from keypad_tui.model.profile.catalogue import find_model, models

_LINKS: dict[Card, Callable[[DriveAddress, Master], Link]] = {IS7: Is7ProfibusLink, SI_P1: SiP1Link}
CARDS = {card.ident: card for card in _LINKS}
find_stations = partial(scan.find_stations, CARDS)


def open_link(address: DriveAddress, traffic: Traffic) -> Link:
    options = Options.of(address, _LINKS)
    if options.master == address.station:
        raise BadInput(f"The master and the drive cannot both be {options.master}. Change master=.")
    bus = Bus(address, traffic, options.master, "a new iS7 has id=1")
    startup = Startup(bus, address.station, options)
    try:
        card = _expected_card(address, startup.find().ident)
        return _LINKS[card](address, Master(startup, card))
    except BaseException:
        startup.release()
        bus.stream.close()
        raise


def _expected_card(address: DriveAddress, ident: int) -> Card:
    found = f"Station {address.station} is"
    if (card := CARDS.get(ident)) is None:
        known = " or ".join(f"the {each.title} ({each.ident:04X}h)" for each in CARDS.values())
        raise WrongDrive(
            f"{found} a device with ident {ident:04X}h, and not {known}. It was left alone. "
            "Check the station address."
        )
    named = address.option("model")
    fitting = [model.name for model in models().values() if model.folder.name == card.family]
    if not named and len(fitting) > 1:
        raise WrongDrive(
            f"{found} a {card.title}, and the bus cannot tell which drive holds it. Read the "
            f"nameplate, and add {' or '.join(f'model={name}' for name in fitting)} to the DRIVE."
        )
    if named and find_model(named).name not in fitting:
        raise WrongDrive(
            f"{found} the {card.title}, which does not fit the {find_model(named).title}. "
            f"It was left alone. Check the station address, or give model={'|'.join(fitting)}."
        )
    return card
