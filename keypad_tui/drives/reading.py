"""Reading many codes in few requests, from drives that may refuse a block with a gap in it."""

from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from keypad_tui.links.link import Link, SecondClient
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import Absent, LinkError, OutOfRange, PortError, Refused, Unread
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.profile import Profile

Progress = Callable[[int, int], None]

# One answer may be a lone code that the profile lacks, so it does not prove the next block safe.
_ANSWERS_TO_TRUST = 2
# After so many codes in a row, it is the drive that refuses, and the rest are not asked for.
_MOST_REFUSALS = 12
_MOST_MIX_UPS = 5  # with no confirmed reply between them


class _Sort(Enum):
    """Codes that a drive is likely to treat alike. Where it is not known yet whether the keypad
    shows a code, its condition is its sort."""

    SHOWN = auto()
    HIDDEN = auto()
    UNNAMED = auto()


class _Found(NamedTuple):
    """What one request gave: a word for each address, or the refusal of a single address."""

    addresses: list[int]
    words: list[int]
    refusal: Refused | None = None


@dataclass
class Reading:
    words: dict[str, int] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)  # the drive says that it has no such code
    unreachable: dict[str, str] = field(default_factory=dict)  # with the reason


class BlockReader:
    """Learns what the drive refuses, so that later reads go around it.

    What it learns only decides how requests are cut. Every code is asked for, and is absent only
    if the drive, asked for it alone, says that it has no such address.
    """

    def __init__(self, link: Link) -> None:
        self.link = link
        self._most = link.max_words
        self._avoided: set[int] = set()
        # Sorts that are read word by word, with the answers in a row that would end that.
        self._doubted: dict[_Sort | Condition, int] = {}
        self._last_words: dict[int | None, int] = {}  # by address

    def read(
        self,
        profile: Profile,
        codes: Iterable[str],
        into: Reading,
        progress: Progress | None = None,
    ) -> None:
        """Fill `into` block by block, so that it holds what was read if the link fails.

        Raises Unread at the end, if the drive keeps refusing a code that it may have.
        """
        wanted = self._reachable(profile, codes, into)
        left, refusals = set(wanted), list[Refused]()

        def keep(found: _Found) -> None:
            codes = [wanted[address] for address in found.addresses]
            if found.refusal is None:
                into.words.update(zip(codes, found.words, strict=True))
            elif isinstance(found.refusal, Absent):
                into.absent += codes
            else:
                refusals.append(found.refusal)
                return
            left.difference_update(found.addresses)

        def report(waiting: int) -> None:
            if progress:
                progress(len(wanted) - len(left) + waiting, len(wanted))

        # A run of refusals may be over by the time that the other codes are read.
        for _ in range(2):
            if left:
                self._read_confirmed(profile, set(left), keep, report)
        if not left:
            return
        unread = [wanted[address] for address in sorted(left)]
        named = listing(unread) if len(unread) <= _MOST_REFUSALS else f"{len(unread)} codes"
        raise Unread(f"Could not read {named}, as {refusals[-1]}. Check the drive, and try again.")

    def _reachable(self, profile: Profile, codes: Iterable[str], into: Reading) -> dict[int, str]:
        wanted: dict[int, str] = {}
        surely_reached = profile.drive_addresses if self.link.reaches_whole_drive else {}
        for code in codes:
            if code in surely_reached:
                wanted[surely_reached[code]] = code
            elif (address := profile.parameter(code).address) is None:
                into.unreachable[code] = "it is stored in the keypad, and has no address"
            elif reason := self.link.cannot_reach(address):
                into.unreachable[code] = reason
            else:
                wanted[address] = code
        return wanted

    def _read_confirmed(
        self,
        profile: Profile,
        addresses: set[int],
        keep: Callable[[_Found], None],
        report: Callable[[int], None],
    ) -> None:
        """Keep a block only once its reply is known to be ours, and read it again if it was not."""
        link = self.link
        waiting: deque[_Found] = deque()

        def keep_all_but(count: int) -> None:
            while len(waiting) > count:
                addresses.difference_update(waiting[0].addresses)
                keep(waiting.popleft())

        failed_rounds = 0
        while failed_rounds < _MOST_MIX_UPS:
            mix_ups, before = link.doubt().mix_ups, len(addresses)
            try:
                for found in self._until_refused(profile, sorted(addresses)):
                    waiting.append(found)
                    if mix_ups:  # Then there is a second client, and long runs would be wasted.
                        link.confirm_replies()
                    if (doubt := link.doubt()).mix_ups != mix_ups:
                        break
                    keep_all_but(doubt.replies)
                    # The last block is reported once it is confirmed.
                    unconfirmed = sum(len(each.addresses) for each in waiting) if waiting else 0
                    if not waiting or unconfirmed < len(addresses):
                        report(unconfirmed)
                link.confirm_replies()
            except LinkError as error:
                # A reply too many would have shown by now, unless it was lost with a connection.
                hung_up = isinstance(error, PortError) and link.address.port is not None
                if waiting and not hung_up and link.doubt().mix_ups == mix_ups:
                    keep_all_but(0)
                    with suppress(LinkError):
                        report(0)
                raise
            if link.doubt().mix_ups == mix_ups:
                if waiting:
                    keep_all_but(0)
                    report(0)
                return
            waiting.clear()
            failed_rounds = failed_rounds + 1 if len(addresses) == before else 0
        raise SecondClient(link.address)

    def _until_refused(self, profile: Profile, addresses: list[int]) -> Iterator[_Found]:
        in_a_row = 0
        for found in self._in_blocks(profile, addresses):
            if found.refusal is None:
                self._last_words.update(zip(found.addresses, found.words, strict=True))
            refused = found.refusal is not None and not isinstance(found.refusal, Absent)
            in_a_row = in_a_row + 1 if refused else 0
            yield found
            if in_a_row >= _MOST_REFUSALS or (in_a_row and self.link.traffic.hurried):
                return

    def _in_blocks(self, profile: Profile, addresses: list[int]) -> Iterator[_Found]:
        start = 0
        while start < len(addresses):
            end = bisect_left(addresses, addresses[start] + self._most, start)
            block = self._first_block(profile, addresses[start:end])
            start += len(block)
            yield from self._read(profile, block)

    def _first_block(self, profile: Profile, addresses: list[int]) -> list[int]:
        """As many of these as come before a word that must be read alone, or not at all."""
        covered = range(addresses[0], addresses[-1] + 1)
        if len(covered) == len(addresses) and not (self._avoided or self._doubted):
            return addresses
        for address in covered:
            if not self._may_span(profile, address):
                return addresses[: bisect_left(addresses, address) or 1]
        return addresses

    def _may_span(self, profile: Profile, address: int) -> bool:
        if address in self._avoided or self.link.out_of_reach(address):
            return False
        return not (self._doubted and self._sort(profile, address) in self._doubted)

    def _sort(self, profile: Profile, address: int) -> _Sort | Condition:
        parameter = profile.by_address.get(address)
        if parameter is None:
            return _Sort.UNNAMED
        shown = not parameter.hidden and parameter.shown_when.holds(
            lambda code: self._last_words.get(profile.parameter(code).address)
        )
        if shown is None:
            return parameter.shown_when
        return _Sort.SHOWN if shown else _Sort.HIDDEN

    def _read(self, profile: Profile, block: list[int]) -> Iterator[_Found]:
        first, count = block[0], block[-1] - block[0] + 1
        try:
            words = self.link.read(first, count)
        except Refused as refusal:
            if count == 1:
                if isinstance(refusal, Absent):
                    self._doubt(profile, first)
                yield _Found(block, [], refusal)
                return
            too_long = isinstance(refusal, OutOfRange)
        else:
            if count == 1:
                self._trust(profile, first)
            if len(block) < count:
                words = [words[address - first] for address in block]
            yield _Found(block, words)
            return
        if too_long:
            self._most = 1 << (count - 1).bit_length() - 1  # the next lower power of two
            yield from self._in_blocks(profile, block)
        else:
            yield from self._in_parts(profile, block)

    def _in_parts(self, profile: Profile, block: list[int]) -> Iterator[_Found]:
        """Codes of one sort come and go together, so try those as blocks first."""
        parts = [[block[0]]]
        for previous, address in pairwise(block):
            alike = self._sort(profile, address) == self._sort(profile, previous)
            if alike and address == previous + 1:
                parts[-1].append(address)
            else:
                parts.append([address])
        for part in parts if len(parts) > 1 else ([address] for address in block):
            yield from self._in_blocks(profile, part)
        if self._avoided.isdisjoint(block):
            # Then what the drive refused lies between the codes that were asked for.
            for address in set(range(block[0], block[-1])).difference(block):
                self._doubt(profile, address)

    def _doubt(self, profile: Profile, address: int) -> None:
        self._avoided.add(address)
        # A shown code that is missing is the profile's mistake, and says nothing of the others.
        if (sort := self._sort(profile, address)) is not _Sort.SHOWN:
            self._doubted[sort] = _ANSWERS_TO_TRUST

    def _trust(self, profile: Profile, address: int) -> None:
        self._avoided.discard(address)
        if self._doubted and (sort := self._sort(profile, address)) in self._doubted:
            self._doubted[sort] -= 1
            if not self._doubted[sort]:
                del self._doubted[sort]
