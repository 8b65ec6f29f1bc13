"""Reading again, where a reply may have been meant for another client of a serial server.

The line notices such a reply when our own follows it. If our request or its reply was lost at
that moment, nothing follows, and only a second reading shows the wrong words.
"""

from collections.abc import Callable, Iterable

from keypad_tui.drives.reading import Reading
from keypad_tui.links.link import Link, SecondClient
from keypad_tui.model.errors import LinkError
from keypad_tui.model.profile.parameter import Access
from keypad_tui.model.profile.profile import Profile

# A longer reading takes some seconds, in which a second client would have been heard.
_SHORT_READING = 64  # requests
_MOST_REPEATS = 3
# These say which drive and card it is, so they are kept for as long as the connection.
_FIXED_ROLES = ("size", "kilowatts", "firmware", "card_version", "slot_1", "slot_2", "slot_3")

Read = Callable[[list[str], Reading], None]


def read_checked(
    link: Link, profile: Profile, codes: list[str], reading: Reading, read: Read, again: Read
) -> None:
    """Fill `reading` with `read`, and check with `again` the words that are in doubt."""
    requests_before = link.traffic.requests
    try:
        read(codes, reading)
    except LinkError:
        if link.doubt().second_client:
            _take_out(reading, codes)
        raise
    requests = link.traffic.requests - requests_before
    if doubtful := _doubtful_codes(link, profile, codes, requests):
        _read_until_two_agree(link, profile, doubtful, reading, again)


def _doubtful_codes(link: Link, profile: Profile, codes: list[str], requests: int) -> list[str]:
    """Which of these codes, just read in so many requests, must be read again."""
    doubt = link.doubt()
    if doubt.second_client:
        return codes
    if doubt.shared and requests <= _SHORT_READING:
        return [code for code in codes if _is_setting_or_fixed(profile, code)]
    return []


def _read_until_two_agree(
    link: Link, profile: Profile, codes: list[str], reading: Reading, read: Read
) -> None:
    """Correct `reading`. If this fails, it keeps only those of the codes that were confirmed."""
    seen = {code: [word] for code, word in _take_out(reading, codes).items()}
    for repeats_left in reversed(range(_MOST_REPEATS)):
        again = Reading()
        try:
            read(list(seen), again)
        finally:
            for code, word in _take_out(again, seen).items():
                if word in seen[code] or not (repeats_left or _stays_still(profile, code)):
                    del seen[code]
                    _put(reading, code, word)
                else:
                    seen[code].append(word)
        if not seen:
            return
    raise SecondClient(link.address)


def _take_out(reading: Reading, codes: Iterable[str]) -> dict[str, int | None]:
    """Remove these codes, and return their words. None stands for an absent code."""
    absent = set(reading.absent)
    taken = {c: reading.words.pop(c, None) for c in codes if c in reading.words or c in absent}
    reading.absent = [code for code in reading.absent if code not in taken]
    return taken


def _put(reading: Reading, code: str, word: int | None) -> None:
    if word is None:
        reading.absent.append(code)
    else:
        reading.words[code] = word


def _stays_still(profile: Profile, code: str) -> bool:
    """A monitor may differ at each reading, and a word without a name may be a monitor."""
    return code in profile.parameters and _is_setting_or_fixed(profile, code)


def _is_setting_or_fixed(profile: Profile, code: str) -> bool:
    is_setting = profile.parameter(code).access is Access.SETTING
    return is_setting or code in map(profile.roles.get, _FIXED_ROLES)
