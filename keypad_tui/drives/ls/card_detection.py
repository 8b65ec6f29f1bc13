"""Which card an iS7 has (CNF-30), from its slots, the link in use and the COM group."""

from collections.abc import Mapping

from keypad_tui.drives.drive import Drive
from keypad_tui.model.codes import expand
from keypad_tui.model.profile.catalogue import find_card, find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD

SLOT_NUMBERS = {"profibus": 3, "canopen": 9, "rapienet": 18}
_NOT_FIELDBUS = (0, 10, 20, 23)  # empty, PLC, extension I/O, encoder
_SLOTS = expand("CNF-30..32")
_ETHERNET = "rapienet"
_CARD_UNIT = "255"


def detect_card(drive: Drive, named: str | None) -> None:
    """Give the drive its card's profile, and settle which port the link uses."""
    model = find_model(drive.profile.model)
    version = drive.profile.roles["card_version"]
    # In this order, a drive that refuses gaps is not asked for the gap at COM-08.
    words = drive.read([*_SLOTS, version]).words
    drive.facts |= words
    words = words | drive.read(expand("COM-10..14")).words
    own_ip = ".".join(str(words.get(code)) for code in expand("COM-10..13"))
    at_own_ip = own_ip == drive.link.dialled("host")
    if drive.link.port is None and not at_own_ip and drive.link.dialled("id") != _CARD_UNIT:
        behind_gateway = str(drive.read(["COM-01"]).words.get("COM-01")) == drive.link.dialled("id")
        drive.port = Port.SERIAL if behind_gateway else Port.CARD
    card, drive.card_doubt = _weigh_signs(drive, words, at_own_ip=at_own_ip)
    if named:
        chosen = find_card(model, named)
        at_odds = card not in (chosen, UNKNOWN_CARD)
        drive.card_doubt = f"the drive itself says {model.cards[card]}" if at_odds else ""
        card = chosen
    if drive.link.port is None and not at_own_ip and card not in (_ETHERNET, UNKNOWN_CARD):
        # With no Ethernet card, Modbus TCP can arrive only through a gateway on RS-485.
        drive.port = Port.SERIAL
    drive.profile = load_profile(model.name, card)


def _weigh_signs(drive: Drive, words: Mapping[str, int], *, at_own_ip: bool) -> tuple[str, str]:
    """The card, or unknown with the reason. The COM group can only confirm or contradict."""
    names = set()
    slots = [words[code] for code in _SLOTS if code in words]
    for number in set(slots) - set(_NOT_FIELDBUS):
        names.add(
            next((c for c, n in SLOT_NUMBERS.items() if n == number), f"card number {number}")
        )
    if slots and not names:
        names.add(NO_CARD)
    if drive.link.card:
        names.add(drive.link.card)
    over_ethernet = drive.link.port is None and drive.port is Port.CARD
    if at_own_ip or (over_ethernet and not slots and _signature(drive, _ETHERNET, words)):
        names.add(_ETHERNET)
    if not names:
        return UNKNOWN_CARD, "the drive does not say what is in its slots"
    if len(names) > 1:
        return UNKNOWN_CARD, f"the signs disagree: {' and '.join(sorted(names))}"
    card = names.pop()
    if card == NO_CARD:
        if words.get(drive.profile.roles["card_version"]):
            return UNKNOWN_CARD, "the slots read as empty, but COM-06 shows a card's version"
    elif card not in SLOT_NUMBERS:
        return UNKNOWN_CARD, f"a slot holds {card}, which has no profile"
    elif any(map(words.get, expand("COM-10..14"))) and _signature(drive, card, words) is False:
        return UNKNOWN_CARD, f"the signs say {card}, but COM-10..14 do not fit that card"
    return card, ""


def _signature(drive: Drive, card: str, words: Mapping[str, int]) -> bool | None:
    return load_profile(drive.profile.model, card).conditions["card_signature"].holds(words.get)
