"""The PROFIdrive parameters of the iS7's card, in words."""

from collections.abc import Callable
from functools import cache
from itertools import takewhile

from keypad_tui.drives.ls.profibus.card import IS7
from keypad_tui.links.profibus.link import set_bits
from keypad_tui.links.profibus.profidrive import Item
from keypad_tui.model.errors import Refused
from keypad_tui.model.profile.catalogue import find_model, load_table

# The fault numbers count the bits of these words, from 1.
TRIP_WORDS = ("0h0330", "0h0331", "0h0332", "0h0333")
WARNING_WORD = "0h0334"
FAULTS_PER_SITUATION = SITUATIONS = 8
PROFIDRIVE_PROFILE, LS_DRIVE_PROFILE = 0x0001, 0x8002

_TABLES = ("telegrams", "profiles", "rates", "makers", "faults", "zsw1", "ls_status")


@cache
def names() -> dict[str, dict[int, str]]:
    """Texts by number, for each list that the card's parameters use."""
    folder = find_model(IS7.family).folder
    file = load_table(folder, "profibus")
    found = {name: file.numbered(name) for name in _TABLES}
    found["warnings"] = {}
    file.finish()
    for trip in load_table(folder, "trips").tables("trip"):
        test = trip.condition("when").lines[0][0]
        name, bit = trip.need("name", str), test.words[0].bit_length() - 1
        if test.span in TRIP_WORDS:
            found["faults"][16 * TRIP_WORDS.index(test.span) + bit + 1] = name
        elif test.span == WARNING_WORD:
            found["warnings"][bit] = name
    return found


def fault_name(number: int) -> str:
    return f"{names()['faults'].get(number, 'reserved')} ({number})"


def read_details(read: Callable[[list[Item]], list[int]], status_word: int) -> dict[str, str]:
    """What the card refuses is left out."""

    def word(number: int, subindex: int | None = None) -> int | None:
        try:
            return read([Item(number, subindex or 0, subindex is not None)])[0]
        except Refused:
            return None

    def named(table: str) -> Callable[[int], str]:
        return lambda value: names()[table].get(value, f"unknown ({value})")

    lines: list[tuple[str, int | None, Callable[[int], str]]] = [
        ("Station (918)", word(918), str),
        ("Telegram (922)", word(922), named("telegrams")),
        ("Profile (930)", profile := word(930), named("profiles")),
        ("Rate (963)", word(963), named("rates")),
        ("Maker (964)", word(964, 0), named("makers")),
        ("Card software (964)", word(964, 2), lambda w: f"{w >> 8}.{w & 0xFF}"),
        ("Software date (964)", word(964, 3), lambda year: _date(year, word(964, 4))),
        ("PROFIdrive (965)", word(965), lambda w: f"profile {w >> 8}, version {(w & 0xFF) / 10}"),
        ("Warnings (953)", word(953), lambda w: set_bits(w, names()["warnings"]) if w else "none"),
        ("Fault count (944)", word(944), str),
    ]
    details = {label: text(value) for label, value, text in lines if value is not None}
    for situation in range(SITUATIONS):
        places = range(situation * FAULTS_PER_SITUATION, (situation + 1) * FAULTS_PER_SITUATION)
        faults = [fault_name(n) for n in takewhile(bool, (word(947, p) or 0 for p in places))]
        if situation == 0 and word(947, 0) is not None:
            details["Faults (947)"] = ", ".join(faults) or "none"
        elif faults:
            details[f"Faults, {situation} back (947)"] = ", ".join(faults)
        else:
            break
    # The same word means other things in the LS Drive profile.
    if profile == LS_DRIVE_PROFILE:
        return details | {"Status word": set_bits(status_word, names()["ls_status"])}
    bits = names()["zsw1"] if profile == PROFIDRIVE_PROFILE else {}
    return details | {"Status word (ZSW1)": set_bits(status_word, bits)}


def _date(year: int, month_and_day: int | None) -> str:
    # The manual labels the word dd/mm, but its example has the month first.
    return (
        f"{year}-{month_and_day >> 8:02}-{month_and_day & 0xFF:02}" if month_and_day else str(year)
    )
