"""The [words] table of a backup: the words that were read, and a check of each one's line.

An entry such as `DRV 03=200/9a3f1c` says that DRV-03 held 200. Its check covers the value that
the line was given, so an edited line no longer fits it.
"""

import re
import zlib
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from keypad_tui.model.profile.parameter import WORD_MAX
from keypad_tui.model.profile.profile import Profile

_ENTRY = re.compile(r"([0-9]{2})=([0-9]{1,5})(?:@([0-9A-F]{4,8}))?/([0-9a-f]*)")


class Recorded(NamedTuple):
    word: int
    address: int | None  # None where it follows from the code
    check: str

    def fits(self, code: str, value: object) -> bool:
        return self.check == _check(code, value, self.word)


def _check(code: str, value: object, word: int) -> str:
    return f"{zlib.crc32(f'{code} {value} {word}'.encode(errors='replace')) >> 8:06x}"


def usual_address(profile: Profile, code: str) -> int | None:
    group = profile.groups.get(code[:-3])
    return None if group is None or group.base is None else group.base + int(code[-2:])


def table_lines(
    profile: Profile, words: Mapping[str, int], values: Mapping[str, object]
) -> Iterator[str]:
    """`values` holds what TOML reads from each line. Ten codes share a row, to keep diffs short."""
    yield "[words]"
    yield "# What the drive held. Do not edit this. A line above that you edit means what you type."
    yield "read = '''"
    for tens, codes in groupby(values, lambda code: code[:-1]):
        entries = []
        for code in codes:
            word, address = words[code], profile.parameters[code].address
            place = "" if address == usual_address(profile, code) else f"@{address:04X}"
            entries.append(f"{code[-2:]}={word}{place}/{_check(code, values[code], word)}")
        yield " ".join([tens[:-2], *entries])
    yield "'''"


def parse_table(text: str) -> dict[str, Recorded] | None:
    """None where the table is damaged."""
    records: dict[str, Recorded] = {}
    for row in text.splitlines():
        group, _, entries = row.strip().partition(" ")
        for entry in entries.split():
            if (found := _parse_entry(group, entry)) is None:
                return None
            records[found[0]] = found[1]
    return records


@lru_cache(maxsize=4096)  # the backups of a plant have most entries in common
def _parse_entry(group: str, entry: str) -> tuple[str, Recorded] | None:
    if not (match := _ENTRY.search(entry)) or int(match[2]) > WORD_MAX:
        return None
    number, word, address, check = match.groups()
    return f"{group}-{number}", Recorded(int(word), int(address, 16) if address else None, check)


def without_checks(table: str, codes: Collection[str]) -> str:
    """The table's text with these codes marked as edited, even if their lines read as before."""
    for code in codes:
        entry = rf"(^\s*{re.escape(code[:-3])}(?: .*)? {code[-2:]}=[0-9A-F@]+/)[0-9a-f]+"
        table = re.sub(entry, r"\1", table, flags=re.MULTILINE)
    return table
