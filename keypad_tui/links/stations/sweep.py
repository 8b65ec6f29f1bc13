"""Finding the stations on a serial line, with one read for each id."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeVar

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.links.retries import RetryPolicy
from keypad_tui.links.stations.link import StationLink
from keypad_tui.links.stations.serial_line import SerialLine
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import LineInUse, PortError

T = TypeVar("T")
Stopped = Callable[[], bool]

# A refusal shows a station as well as data does. In Modbus the third byte of this read is not 2,
# so no part of its echo can pass for the one-word reply.
PROBED_ADDRESS = 0x0300
# A drive answers after about 5 ms, and a USB adapter may hold bytes back for 16 ms.
_SERIAL_WAIT = 0.045
_SERVER_WAIT = 0.1
# A scan sends for a long time, so it listens longer than a link does: PLCs often poll each second.
LISTEN = 1.2
_FRAME_PAUSE = 0.08
_LINGER = 0.2  # for a late answer from the last ids
_LATE_IDS = 32  # how many ids back a late answer still counts
_GLITCH = 3  # bytes that a driver makes as it lets go of the line


class Sweep(ABC):
    """Asks each id once and briefly. A reply names its station, so a late one still counts."""

    line_type: type[SerialLine]

    def __init__(
        self, stream: Stream, address: DriveAddress, traffic: Traffic, stopped: Stopped
    ) -> None:
        self.stream = stream
        self.address = address
        self.traffic = traffic
        self.stopped = stopped
        self._protocol = self.line_type.protocol
        self._probe = self._protocol.read(PROBED_ADDRESS, 1)
        usual = _SERIAL_WAIT if stream.character_time else _SERVER_WAIT
        self._wait = address.timeout if "timeout" in address.given else usual
        self._asked: deque[int] = deque(maxlen=_LATE_IDS)
        self._sent: deque[bytes] = deque(maxlen=_LATE_IDS)

    @abstractmethod
    def _link(self, address: DriveAddress, line: SerialLine) -> StationLink: ...

    def listen(self) -> None:
        """Raise LineInUse if somebody else is talking. One burst of noise is let pass."""
        self._refuse_master(self._hear(self._listening_time))

    @property
    def _listening_time(self) -> float:
        return float(self.address.given.get("listen", LISTEN))

    def stations(self, ids: Iterable[int]) -> Iterator[StationLink]:
        """A link to each station that answers, even garbled. They share the stream."""
        seen: set[int] = set()
        for units in self._answers(ids):
            for unit in units - seen:
                seen.add(unit)
                line = self.line_type(
                    self.stream, self.address.timeout, self.traffic, self.address.option("gap")
                )
                yield self._link(self.address.with_options({"id": str(unit)}), line)

    def _answers(self, ids: Iterable[int]) -> Iterator[set[int]]:
        for unit in ids:
            if self.stopped():
                return
            units, noise = reconnecting(self.stream, self.traffic, partial(self._ask, unit))
            if noise:
                self._refuse_master(noise)
                again, noise = self._ask(unit)
                # Garbage that comes each time is two drives with one id, or bad wiring.
                units |= again | ({unit} if noise else set())
            yield units
        yield self._sort(self._hear(_LINGER))[0]

    def _ask(self, unit: int) -> tuple[set[int], bytes]:
        frame = self._protocol.frame(unit, self._probe)
        self._asked.append(unit)
        self._sent.append(frame)
        self.traffic.sent(frame, f"unit {unit}: {self._probe}")
        self.stream.send(frame)
        # The request, the gap that ends it, and the first byte of a reply.
        return self._sort(self._hear(self._wait + (len(frame) + 5) * self.stream.character_time))

    def _hear(self, wait: float) -> bytes:
        """What arrives in this time, and the rest of a frame that has begun. Not our echo."""
        heard, deadline = b"", time.perf_counter() + wait
        cutoff = deadline + 1
        while (left := min(deadline, cutoff) - time.perf_counter()) > 0 and not self.stopped():
            try:
                piece = self.stream.receive(min(left, _FRAME_PAUSE))
            except PortError:
                # A serial server may hang up once it has passed a reply on.
                if not (heard and self.stream.reconnects):
                    raise
                break
            if piece:
                heard += piece
                for frame in self._sent:
                    heard = heard.replace(frame, b"")
                if heard.strip(b"\x00\xff"):
                    deadline = max(deadline, time.perf_counter() + _FRAME_PAUSE)
        if heard:
            self.traffic.note("<", heard, "heard while scanning")
        return heard

    def _sort(self, heard: bytes) -> tuple[set[int], bytes]:
        """The stations that have answered in these bytes, and what is left over."""
        if self._protocol.holds_request(heard, self._sent):
            raise self._in_use()
        units = set()
        for unit in self._asked if heard else ():
            while span := self._protocol.find_reply(heard, unit, self._probe, final=True):
                units.add(unit)
                heard = heard[: span[0]] + heard[span[1] :]
        return units, heard if len(heard) > _GLITCH and not units else b""

    def _refuse_master(self, noise: bytes) -> None:
        """At another rate a master is only noise, but noise that comes again unasked."""
        if len(noise) > _GLITCH and (
            self._protocol.holds_request(noise, self._sent)
            or len(self._hear(2 * self._listening_time)) > _GLITCH
        ):
            raise self._in_use()

    def _in_use(self) -> LineInUse:
        return LineInUse(
            f"Another master is talking on {self.stream.name}, or the line is very noisy, so the "
            "scan stays silent. Disconnect the other master, or use the drives' other port."
        )


def reconnecting(stream: Stream, traffic: Traffic, ask: Callable[[], T]) -> T:
    """One hang-up does not end a scan, since asking again makes a new connection."""
    return RetryPolicy(traffic, 0, (PortError,) if stream.reconnects else ()).read(ask, tries=2)
