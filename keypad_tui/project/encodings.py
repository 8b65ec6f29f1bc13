"""Which encoding a text file is in, by its mark or else by its bytes."""

import codecs
import re

# UTF-32's mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 4000  # bytes, or characters
_CP949_CHARACTER = re.compile(rb"[\x81-\xfe].", re.DOTALL)


def detect_encoding(stored: bytes) -> tuple[bytes, str]:
    """The byte-order mark, if any, and the encoding of what follows it."""
    for mark, encoding in _MARKS:
        if stored.startswith(mark):
            return mark, encoding
    # In UTF-16, each ASCII character has a zero byte, always on the same side.
    sample = stored.rstrip(b"\0")[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 10:
        return b"", "utf-16-be" if even > odd else "utf-16-le"
    if _decodes(stored, "utf-8") or _is_damaged_utf8(stored):
        return b"", "utf-8"
    korean = _decodes(stored, "cp949") and (
        _reads_as_korean(stored) or not _decodes(stored, "cp1252")
    )
    return b"", "cp949" if korean else "cp1252"


def is_unknown_code_page(stored: bytes) -> bool:
    return detect_encoding(stored)[1] == "cp1252" and not _decodes(stored, "cp1252")


def _decodes(stored: bytes, encoding: str) -> bool:
    try:
        stored.decode(encoding)
    except UnicodeError:
        return False
    return True


def _is_damaged_utf8(stored: bytes) -> bool:
    """A code page would take one stray byte, and garble every other accent with no error."""
    text = stored.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    whole = len(text) - len(text.encode("ascii", "ignore")) - stray
    return whole > 2 * stray


def _reads_as_korean(stored: bytes) -> bool:
    """Western text can be valid CP949 too, but gives rare characters, inside Latin words."""
    votes = 0
    for count, match in enumerate(_CP949_CHARACTER.finditer(stored)):
        (lead, trail), (start, end) = match[0], match.span()
        everyday = 0xA1 <= lead <= 0xC8 and trail >= 0xA1
        inside_a_word = stored[start - 1 : start].isalpha() and stored[end : end + 1].isalpha()
        votes += 1 if everyday and not inside_a_word else -1
        if count == _SAMPLE:
            break
    return votes > 0
