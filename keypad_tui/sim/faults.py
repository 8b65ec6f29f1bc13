"""Misbehaviour on request. A fault is written KIND[@N[+[COUNT]] | :CHANCE][/read | /write]."""

import math
import random
import re
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum

from keypad_tui.model.errors import BadInput

Send = Callable[[bytes], None]
_SPEC = re.compile(
    r"(?P<kind>[a-z-]+)"
    r"(?:@(?P<nth>[1-9][0-9]{0,8})(?P<spell>\+(?:[1-9][0-9]{0,8})?)?|:(?P<chance>0?\.[0-9]+|[01]))?"
    r"(?:/(?P<only>read|write))?"
)
_BANNER = b"Welcome\r\n"


class Fault(StrEnum):
    DROP = "drop"  # the request never arrives
    MUTE = "mute"  # the drive acts, and its reply is lost
    LATE = "late"
    CORRUPT = "corrupt"  # the drive acts, and its reply is damaged
    NOISE = "noise"  # stray bytes around an intact reply
    SPLIT = "split"  # the reply comes in pieces of five bytes
    ECHO = "echo"  # the adapter hears itself
    BUSY = "busy"
    REFUSE = "refuse"  # a refusal that is neither "busy" nor "no such address"
    SHORT = "short"  # a sound frame, whose data lacks its last byte
    FOREIGN = "foreign"  # another unit's reply comes first
    SECOND_CLIENT = "second-client"  # the reply to another client's read comes first
    BANNER = "banner"  # a line of text comes first
    DEAF = "deaf"  # the request never arrives, if it follows a reply closely
    DISCONNECT = "disconnect"  # the drive acts, and the port or connection goes away
    POWER_CYCLE = "power-cycle"


class HangUp(Exception):
    """The server must drop this port or connection."""


@dataclass
class _ScheduledFault:
    fault: Fault
    first: int  # the first and the last request that it strikes, counted from 1
    last: float
    chance: float
    only: str
    seen: int = 0


class Faults:
    """Plain `KIND` strikes every request, `@N` the Nth from now, `@N+5` five in a row from the
    Nth, `@N+` all from the Nth on, and `:0.1` one in ten."""

    def __init__(self, specs: Iterable[str] = (), seed: int = 0) -> None:
        self.random = random.Random(seed)
        self.late_seconds = 1.5
        self.deaf_seconds = 0.006
        self.struck = 0
        self._replied_at = -math.inf
        self._entries: list[_ScheduledFault] = []
        for spec in specs:
            self.add(spec)

    def add(self, spec: str) -> None:
        match = _SPEC.fullmatch(spec)
        if not match or match["kind"] not in set(Fault):
            raise BadInput(
                f'"{spec}" is not a fault. Give one of {", ".join(Fault)}, '
                "as in echo, late@3, busy@3+5, drop:0.1 or mute@1/write."
            )
        first = int(match["nth"] or 1)
        last = math.inf
        if match["nth"] and match["spell"] != "+":
            last = first + int(match["spell"] or 1) - 1
        chance = float(match["chance"] or 1)
        self._entries.append(
            _ScheduledFault(Fault(match["kind"]), first, last, chance, match["only"])
        )

    def clear(self) -> None:
        self._entries = []

    def draw(self, *, is_write: bool) -> set[Fault]:
        """The faults that strike this request."""
        drawn = set()
        for entry in self._entries:
            if entry.only and entry.only != ("write" if is_write else "read"):
                continue
            entry.seen += 1
            if entry.first <= entry.seen <= entry.last and self.random.random() < entry.chance:
                drawn.add(entry.fault)
        if Fault.DEAF in drawn:
            drawn.remove(Fault.DEAF)
            if time.perf_counter() < self._replied_at + self.deaf_seconds:
                drawn.add(Fault.DROP)
        self.struck += bool(drawn)
        return drawn

    def is_deaf(self) -> bool:
        """For a bus whose other frames, which `draw` never sees, are missed as well."""
        deaf = (e for e in self._entries if e.fault is Fault.DEAF and e.chance == 1 and not e.only)
        soon = time.perf_counter() < self._replied_at + self.deaf_seconds
        return soon and any(e.first <= e.seen + 1 <= e.last for e in deaf)

    def deliver(
        self, drawn: set[Fault], reply: bytes, send: Send, *, damage: Send | None = None
    ) -> None:
        """Send a reply as the faults have it. `damage` sends it corrupted, where a flipped
        bit would not do: TCP's own checksum never lets one through."""
        if Fault.DISCONNECT in drawn:
            raise HangUp
        if Fault.MUTE in drawn:
            return
        if Fault.LATE in drawn:
            time.sleep(self.late_seconds)
        if Fault.BANNER in drawn:
            send(_BANNER)
        if Fault.CORRUPT in drawn and damage:
            damage(reply)
            return
        if Fault.CORRUPT in drawn:
            flipped = int.from_bytes(reply) ^ 1 << self.random.randrange(8 * len(reply))
            reply = flipped.to_bytes(len(reply))
        if Fault.NOISE in drawn:
            reply = self.random.randbytes(3) + reply + self.random.randbytes(2)
        size = 5 if Fault.SPLIT in drawn else len(reply)
        for start in range(0, len(reply), size):
            if start:
                time.sleep(self.random.uniform(0.016, 0.05))
            self._replied_at = time.perf_counter()
            send(reply[start : start + size])
