"""Which LS model answers, and under which address offset, by reading only.

Under the wrong offset a frequency would land on the run command. And the word before the model
code may hold anything, so a code counts only together with the size code after it.
"""

from collections.abc import Mapping
from contextlib import suppress

from keypad_tui.drives.ls.model import (
    MODEL_ADDRESS,
    is7_code,
    is_model_code,
    model_with_code,
    other_model,
)
from keypad_tui.links.link import Link, SecondClient
from keypad_tui.model.errors import Absent, OutOfRange, Refused, Unread

_MOST_MIX_UPS = 3
# The known size codes start at 0x1900. This leaves room for smaller drives, and lies above every
# model code, supply code and input voltage, which is what a Yaskawa drive keeps near here.
_LEAST_SIZE_CODE = 0x0600


def find_offset(link: Link) -> list[int] | None:
    """Set the offset under which 0h0300 holds the code of a model with a profile, and return the
    words from there. Raises UnsupportedModel for an LS drive that has no profile."""
    is7, refusal, seen = is7_code(), None, {}
    for offset in link.offsets:
        link.offset = offset
        try:
            seen[offset] = words = identity_words(link, is7)
        except Unread as error:
            refusal = error
            continue
        # One place off, the true model code would be the second word.
        if words[:1] == [is7] and not any(map(is_model_code, words[1:2])):
            return words
    link.offset = 0
    # An iS7 may be behind the offset that was refused, so nothing else may be named.
    if refusal:
        raise refusal
    return find_sibling(link, seen)


def find_sibling(link: Link, seen: Mapping[int, list[int]]) -> list[int] | None:
    """As `find_offset`, once no offset has shown an iS7. `seen` holds the words under each."""
    is7 = is7_code()
    may_be_is7 = any(is7 in words[:2] for words in seen.values())
    for offset, words in seen.items():
        if not words or words[0] == is7 or not is_model_code(words[0]):
            continue
        code, link.offset = words[0], offset
        whole = words if len(words) > 1 else identity_words(link, code)
        size = whole[1] if len(whole) > 1 else 0
        has_size = whole[:1] == [code] and size >= _LEAST_SIZE_CODE
        if model_with_code(code):
            if has_size:
                return whole
        # Less proof is enough to refuse a drive than to write to it.
        elif has_size or not (size or may_be_is7):
            raise other_model(link.address, code)
    link.offset = 0
    return None


def identity_words(link: Link, code: int) -> list[int]:
    """Model, size, supply and firmware, or as many of them as the drive has. One by one, the
    others are asked for only after the expected model code."""
    for _ in range(_MOST_MIX_UPS):
        mix_ups = link.doubt().mix_ups
        words = _ask_identity(link, code)
        # Words that are not an iS7's may be the reply to a second client.
        if words[:1] != [is7_code()]:
            link.confirm_replies()
        if link.doubt().mix_ups == mix_ups:
            return words
    raise SecondClient(link.address)


def _ask_identity(link: Link, code: int) -> list[int]:
    if link.max_words >= 4:
        with suppress(Refused):
            return link.read(MODEL_ADDRESS, 4)
    words: list[int] = []
    try:
        while len(words) < 4 and words[:1] in ([], [code]):
            words += link.read(MODEL_ADDRESS + len(words), 1)
    except (Absent, OutOfRange):
        pass
    except Refused as refusal:
        raise Unread(
            f"The device at {link.address} does not say what it is, as {refusal}. "
            "Check the address, and try again."
        ) from None
    return words
