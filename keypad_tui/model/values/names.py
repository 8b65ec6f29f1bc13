"""From what a person types (a code, a name, a group, a few words) to codes."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import expand, listing, make_code, register_code, split_code
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.card_objects import parse_object
from keypad_tui.model.profile.catalogue import find_model, load_table
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile
from keypad_tui.model.spelling import match_key, suggestion

_NUMBER = re.compile(r"\.?(\d{1,2})", re.ASCII)
_ADDRESS = re.compile(r"0[hx]([0-9a-f]{1,4})")
_LONGEST_TERM = 100
_SHORTEST_START = 6  # letters; with fewer, the names are the better guess


def as_code(profile: Profile, text: str) -> str | None:
    """The code that `text` spells ("drv-3", "DRV.03", "0h1103"), named by the profile or not."""
    if profile.is_code(text):
        return text
    key = match_key(unicodedata.normalize("NFKC", text))
    for group in profile.groups.values():
        name = group.name.casefold()
        if key.startswith(name) and (number := _NUMBER.fullmatch(key[len(name) :])):
            code = make_code(group.name, int(number[1]))
            swept = group.base is not None and int(number[1]) > 0
            return code if swept or code in profile.parameters else None
    if address := _ADDRESS.fullmatch(key):
        return _code_at(profile, int(address[1], 16))
    in_card = profile.by_address.get(parse_object(key) or -1)
    return in_card.code if in_card else None


def _code_at(profile: Profile, address: int) -> str:
    if known := profile.by_address.get(address):
        return known.code
    for group in profile.groups.values():
        if group.base is not None and 1 <= address - group.base <= 99:
            return make_code(group.name, address - group.base)
    return register_code(address)


def find_one(profile: Profile, text: str) -> str:
    """The code, or the name of the compound, that `text` means."""
    if code := as_code(profile, text):
        return code
    key = match_key(text)
    for compound in profile.compounds.values():
        if key in (compound.name, match_key(compound.title)):
            return compound.name
    named = [
        parameter.code
        for parameter in profile.parameters.values()
        if key and key in (match_key(parameter.name), match_key(parameter.meaning))
    ]
    # A keypad code and a register may share a name; the keypad's is the one people mean.
    on_keypad = [code for code in named if not code.startswith("0h")]
    if len(on_keypad) > 1:
        raise BadInput(f'"{text}" is the name of {" and ".join(on_keypad)}. Use the code.')
    if named:
        return (on_keypad or named)[-1]
    raise _unknown(profile, text)


def find_many(profile: Profile, text: str) -> list[str]:
    """As `find_one`, but a group's name gives all its codes, and a span such as COM-10..13
    those that the profile names."""
    first, dots, last = text.partition("..")
    if dots and (start := as_code(profile, first)) and "-" in start:
        group_name, low = split_code(start)
        end = as_code(profile, last) or as_code(profile, group_name + last) or ""
        if end.startswith(f"{group_name}-") and low <= (high := split_code(end)[1]):
            span = [make_code(group_name, number) for number in range(low, high + 1)]
            return [code for code in span if code in profile.parameters] or span
    for group in profile.groups.values():
        if match_key(text) == group.name.casefold():
            return list(group.codes)
    return [find_one(profile, text)]


def codes_of(profile: Profile, name: str) -> tuple[str, ...]:
    """The words behind a result of `find_one`."""
    return profile.compounds[name].codes if name in profile.compounds else (name,)


def nearest(profile: Profile, text: str) -> str:
    titles = [p.title for p in profile.parameters.values()]
    return suggestion(text, [*profile.parameters, *profile.compounds, *titles])


def unaddressed_code(profile: Profile, text: str) -> str | None:
    """The code that `text` spells, if the profile knows all about it but its address."""
    return next((code for code in profile.unaddressed if match_key(code) == match_key(text)), None)


def _unknown(profile: Profile, text: str) -> BadInput:
    if code := unaddressed_code(profile, text) or unaddressed_code(profile, f"{text}-01"):
        return BadInput(
            f"No available manual gives the address of {code}, so this tool cannot reach it. "
            f"{profile.unaddressed[code]} Set it on the drive's own keypad, or take its address "
            "from the drive's manual and import a table with the columns code and address."
        )
    if card := _card_needed(profile, text):
        fitted = "no card" if profile.card == NO_CARD else f"the card {profile.card_title}"
        if profile.card == UNKNOWN_CARD:
            fitted = "an unknown card"
        return BadInput(
            Message(
                f'"{text}" needs {card}, but this drive has {fitted}. If one is fitted, name it ',
                Advice.NAME_CARD,
                ", or with card = in the project.",
            )
        )
    if group := _card_group(profile, text):
        return BadInput(
            f'The {group} group has no code "{text}". It has {listing(profile.card_objects)}.'
        )
    hint = nearest(profile, text) or Message(" ", Advice.LIST_CODES, ".")
    return BadInput(Message(f'The {profile.title} has no parameter "{text}".', hint))


def _card_group(profile: Profile, text: str) -> str | None:
    """The group of the card's own settings, if `text` spells a code of it."""
    groups = {split_code(code)[0] for code in profile.card_objects}
    return next((g for g in groups if re.fullmatch(rf"{g}\.?\d+", match_key(text), re.I)), None)


def _card_needed(profile: Profile, text: str) -> str:
    if match_key(text) in ("ip", "netmask", "gateway"):
        return "an Ethernet card"
    if profile.card_objects:
        return ""
    key = match_key(text)
    for card, title in find_model(profile.model).cards.items():
        other = load_profile(profile.model, card, user_overlay=False)
        code = as_code(other, text)
        for each in map(other.parameter, other.card_objects):
            names = (split_code(each.code)[0], each.name)
            if key in map(match_key, names) or code == each.code:
                return f"the {title} card"
    return ""


def search(profile: Profile, query: str) -> list[Parameter]:
    """Parameters that match `query` as a whole, or every word of it, best first."""
    exact = as_code(profile, query)
    whole, words = _Term(query), [_Term(word) for word in query.split()]
    known = _codes_by_search_words(profile, query)
    ranked: list[tuple[tuple[int, int], Parameter]] = []
    for parameter in profile.parameters.values():
        if parameter.code == exact:
            ranked.append(((0, 0), parameter))
        elif whole.key and whole.key in (match_key(parameter.name), match_key(parameter.meaning)):
            ranked.append(((1, 0), parameter))
        elif parameter.code in known:
            ranked.append(((2, known.index(parameter.code)), parameter))
        elif (rank := _best_rank(parameter, whole, words)) is not None:
            ranked.append(((3, rank), parameter))
    return [parameter for _, parameter in sorted(ranked, key=lambda pair: pair[0])]


class _Term:
    """Typed text, which matches from the start of a word, wherever the spaces and hyphens fall."""

    def __init__(self, text: str) -> None:
        self.key = match_key(text)[:_LONGEST_TERM]
        letters = "[ _-]?".join(map(re.escape, self.key))
        self.starts_in = re.compile(f"(?<![a-z0-9]){letters}").search


def _best_rank(parameter: Parameter, whole: _Term, words: list[_Term]) -> int | None:
    ranks = [_rank(parameter, word) for word in words]
    found = [] if None in ranks else [sum(rank or 0 for rank in ranks)]
    # As a whole, "acc xyz" would pass for the long form of "Acc".
    if len(words) > 1 and (rank := _rank(parameter, whole, clipped=False)) is not None:
        found.append(rank)
    return min(found, default=None)


def _rank(parameter: Parameter, term: _Term, *, clipped: bool = True) -> int | None:
    name = f"{parameter.code} {parameter.name} {parameter.meaning}".casefold()
    if term.starts_in(name):
        return 0
    # The keypad clips its names: "accel" should find "Acc Time".
    if clipped and any(len(part) >= 3 and term.key.startswith(part) for part in name.split()[1:]):
        return 1
    if term.starts_in(parameter.help.casefold()):
        return 2
    if term.key in name or term.starts_in("; ".join(parameter.choices.values()).casefold()):
        return 3
    return None


def _codes_by_search_words(profile: Profile, query: str) -> list[str]:
    """For the phrases that the query spells, then those that it begins or holds as words."""
    key, words = match_key(query), f" {' '.join(query.casefold().split())} "
    spelt, near = [], []
    for phrase, codes in _search_words(profile.folder):
        if match_key(phrase) == key:
            spelt += codes
        elif (len(key) >= _SHORTEST_START and match_key(phrase).startswith(key)) or (
            " " in phrase and f" {phrase} " in words
        ):
            near += codes
    return spelt + near


@cache
def _search_words(folder: Path) -> list[tuple[str, list[str]]]:
    """What a technician may call a parameter, with its codes, the likeliest first."""
    table = load_table(folder, "search")
    phrases = []
    for entry in table.tables("find"):
        codes = [code for span in entry.items("codes", str) for code in expand(span)]
        phrases += [(phrase, codes) for phrase in entry.items("words", str)]
        entry.finish()
    table.finish()
    return phrases
