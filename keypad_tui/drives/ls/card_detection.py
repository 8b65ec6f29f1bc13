"""Which card an LS drive has (CNF-30), from its slots, the link in use and the card's settings."""

from collections.abc import Mapping

from keypad_tui.drives.drive import Drive
from keypad_tui.drives.ls.words import CardSigns, load_words
from keypad_tui.model.codes import listing
from keypad_tui.model.profile.catalogue import find_card, find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile

_SLOT_ROLES = ("slot_1", "slot_2", "slot_3")
_CARD_UNIT = "255"


def slot_codes(profile: Profile) -> list[str]:
    return [profile.roles[role] for role in _SLOT_ROLES if role in profile.roles]


def detect_card(drive: Drive, named: str | None) -> None:
    """Give the drive its card's profile, and settle which port the link uses."""
    model, signs = find_model(drive.profile.model), load_words(drive.profile.folder).card_signs
    version = drive.profile.roles.get("card_version")
    # In this order, a drive that refuses gaps is not asked for the gap at COM-08.
    words = drive.read([*slot_codes(drive.profile), *filter(None, [version])]).words
    drive.facts |= words
    words = words | drive.read(dict.fromkeys([*signs.settings, *signs.ip])).words
    own_ip = ".".join(str(words.get(code)) for code in signs.ip)
    at_own_ip = bool(own_ip) and own_ip == drive.link.option_in_use("host")
    if drive.link.port is None and not at_own_ip and drive.link.option_in_use("id") != _CARD_UNIT:
        station = drive.read(filter(None, [signs.station])).words.get(signs.station)
        drive.port = Port.SERIAL if str(station) == drive.link.option_in_use("id") else Port.CARD
    card, drive.card_doubt = _card_from_signs(drive, signs, words, at_own_ip=at_own_ip)
    if named:
        chosen = find_card(model, named)
        at_odds = card not in (chosen, UNKNOWN_CARD)
        drive.card_doubt = f"the drive itself says {model.cards[card]}" if at_odds else ""
        card = chosen
    drive.profile = load_profile(model.name, card)
    no_ethernet = card != UNKNOWN_CARD and not _is_ethernet(drive.profile)
    if drive.link.port is None and not at_own_ip and no_ethernet:
        # With no Ethernet card, Modbus TCP can arrive only through a gateway on RS-485.
        drive.port = Port.SERIAL


def _card_from_signs(
    drive: Drive, signs: CardSigns, words: Mapping[str, int], *, at_own_ip: bool
) -> tuple[str, str]:
    """The card, or unknown with the reason. Its settings can only confirm or contradict."""
    model = find_model(drive.profile.model)
    by_number = {number: card for card, number in model.slot_numbers.items()}
    slots = [words[code] for code in slot_codes(drive.profile) if code in words]
    names = {
        by_number.get(number, f"card number {number}")
        for number in slots
        if number in by_number or number not in signs.not_fieldbus
    }
    takes_cards = model.cards.keys() - {NO_CARD, UNKNOWN_CARD}
    if not names and (slots or not takes_cards):
        names.add(NO_CARD)
    if drive.link.card:
        names.add(drive.link.card)
    if (ethernet := signs.ethernet_card) in model.cards:
        over_ethernet = drive.link.port is None and drive.port is Port.CARD
        if at_own_ip or (over_ethernet and not slots and _signature(drive, ethernet, words)):
            profiles = (load_profile(model.name, name) for name in names if name in model.cards)
            if not any(map(_is_ethernet, profiles)):
                names.add(ethernet)
    if not names:
        return UNKNOWN_CARD, "the drive does not say what is in its slots"
    if len(names) > 1:
        return UNKNOWN_CARD, f"the detection results disagree: {' and '.join(sorted(names))}"
    card = names.pop()
    if card == NO_CARD:
        if words.get(version := drive.profile.roles.get("card_version", "")):
            return UNKNOWN_CARD, f"the slots read as empty, but {version} shows a card's version"
    elif card not in model.cards:
        return UNKNOWN_CARD, f"a slot holds {card}, which has no profile"
    elif any(map(words.get, signs.settings)) and _signature(drive, card, words) is False:
        settings = listing(signs.settings)
        return UNKNOWN_CARD, f"detection finds {card}, but {settings} do not fit that card"
    return card, ""


def _is_ethernet(profile: Profile) -> bool:
    return "ip" in profile.compounds


def _signature(drive: Drive, card: str, words: Mapping[str, int]) -> bool | None:
    signature = load_profile(drive.profile.model, card).conditions.get("card_signature")
    return None if signature is None else signature.holds(words.get)
