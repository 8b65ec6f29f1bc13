"""Reading many codes in few requests, from drives that may refuse a block with a gap in it."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import groupby

from keypad_tui.links.link import Link
from keypad_tui.model.errors import OutOfRange, Refused
from keypad_tui.model.profile import Profile

Progress = Callable[[int, int], None]


@dataclass
class Reading:
    words: dict[str, int] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)  # the drive says that it has no such code
    unreachable: dict[str, str] = field(default_factory=dict)  # with the reason


class BlockReader:
    """Remembers what the drive has refused, so that later reads go around it."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self._most = link.max_words
        self._refuses_gaps = False
        self._refused: set[int] = set()

    def read(
        self,
        profile: Profile,
        codes: Iterable[str],
        into: Reading,
        progress: Progress | None = None,
    ) -> None:
        """Fill `into` block by block, so that it holds what was read if the link fails."""
        wanted: dict[int, str] = {}
        for code in codes:
            address = profile.parameter(code).address
            if address is None:
                into.unreachable[code] = "it lives in the keypad, and has no address"
            elif reason := self.link.out_of_reach(address):
                into.unreachable[code] = reason
            else:
                wanted[address] = code
        pending = deque(sorted(wanted))
        while pending:
            block = self._next_block(profile, pending)
            for address, word in self._read(profile, block, pending).items():
                if word is None:
                    into.absent.append(wanted[address])
                else:
                    into.words[wanted[address]] = word
            if progress:
                progress(len(wanted) - len(pending), len(wanted))

    def _next_block(self, profile: Profile, pending: deque[int]) -> list[int]:
        block = [pending.popleft()]
        while pending and pending[0] - block[0] < self._most:
            span = range(block[-1], pending[0] + 1)
            if not all(self._may_span(profile, address) for address in span):
                break
            block.append(pending.popleft())
        return block

    def _may_span(self, profile: Profile, address: int) -> bool:
        if address in self._refused or self.link.out_of_reach(address):
            return False
        return not self._refuses_gaps or address in profile.by_address

    def _read(
        self, profile: Profile, block: list[int], pending: deque[int]
    ) -> dict[int, int | None]:
        """The block's words, or nothing if it went back on `pending` to be cut differently."""
        count = block[-1] - block[0] + 1
        try:
            words = self.link.read(block[0], count)
        except Refused as refusal:
            if count == 1:
                self._refused.add(block[0])
                return {block[0]: None}
            if isinstance(refusal, OutOfRange):
                self._most = 1 << (count - 1).bit_length() - 1  # the next lower power of two
            elif self._refuses_gaps:
                return self._in_parts(profile, block)
            else:
                self._refuses_gaps = True
            pending.extendleft(reversed(block))
            return {}
        self._refused.discard(block[0])
        return {address: words[address - block[0]] for address in block}

    def _in_parts(self, profile: Profile, block: list[int]) -> dict[int, int | None]:
        """Codes with one condition come and go together, so try those as blocks first."""

        def condition(address: int) -> object:
            parameter = profile.by_address[address]
            return parameter.shown_when, parameter.hidden

        parts = [list(part) for _, part in groupby(block, condition)]
        rest = deque(parts if len(parts) > 1 else ([address] for address in block))
        found: dict[int, int | None] = {}
        while rest:
            again: deque[int] = deque()
            found |= self._read(profile, rest.popleft(), again)
            rest.extend([address] for address in again)
        return found
