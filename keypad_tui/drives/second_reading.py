"""Reading again, where a reply may have been meant for another client of a serial server.

The line notices such a reply when our own follows it. If our request or its reply was lost at
that moment, nothing follows, and only a second reading shows the wrong words.
"""

from collections.abc import Callable, Iterable

from keypad_tui.drives.reading import Reading
from keypad_tui.links.link import Link, SecondClient
from keypad_tui.model.profile.parameter import Access
from keypad_tui.model.profile.profile import Profile

# A longer reading takes some seconds, in which a second client would have been heard.
_SHORT_READING = 64  # requests
_MOST_REPEATS = 3


def doubtful_codes(link: Link, profile: Profile, codes: list[str], requests: int) -> list[str]:
    """Which of these codes, just read in so many requests, must be read again."""
    doubt = link.doubt()
    if doubt.second_client:
        return codes
    if doubt.shared and requests <= _SHORT_READING:
        return [code for code in codes if profile.parameter(code).access is Access.SETTING]
    return []


def read_until_two_agree(
    link: Link,
    profile: Profile,
    codes: list[str],
    reading: Reading,
    read: Callable[[list[str], Reading], None],
) -> None:
    """Correct `reading`. If this fails, it keeps only those of the codes that were confirmed."""
    seen = {code: [word] for code, word in take_out(reading, codes).items()}
    for repeats_left in reversed(range(_MOST_REPEATS)):
        again = Reading()
        try:
            read(list(seen), again)
        finally:
            for code, word in take_out(again, seen).items():
                if word in seen[code] or not (repeats_left or _stays_still(profile, code)):
                    del seen[code]
                    _put(reading, code, word)
                else:
                    seen[code].append(word)
        if not seen:
            return
    raise SecondClient(link.address)


def take_out(reading: Reading, codes: Iterable[str]) -> dict[str, int | None]:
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
    return code in profile.parameters and profile.parameters[code].access is Access.SETTING
