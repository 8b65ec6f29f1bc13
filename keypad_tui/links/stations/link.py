"""A link to one station: addresses on the wire, retries, and refusals as errors."""

from abc import abstractmethod

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Doubt, Link, Loan, SecondClient
from keypad_tui.links.retries import RetryPolicy
from keypad_tui.links.stations.borrowed_line import BorrowedLine
from keypad_tui.links.stations.line import Line
from keypad_tui.links.stations.protocol import Request
from keypad_tui.model.errors import (
    Absent,
    DeviceFailure,
    Garbled,
    KeypadError,
    LinkError,
    NoAnswer,
    PortError,
)
from keypad_tui.model.profile.parameter import WORD_MAX


class StationLink(Link):
    lends_line = True
    reaches_whole_drive = True
    tries: int | None = None  # for each read; a scan sets 1

    def __init__(self, address: DriveAddress, line: Line, unit: int) -> None:
        super().__init__(address, line.traffic)
        self.line = line
        self.unit = unit
        retry_on: tuple[type[LinkError], ...] = (NoAnswer, Garbled, DeviceFailure)
        if line.stream.reconnects:
            retry_on += (PortError,)
        self._retries = RetryPolicy(line.traffic, line.timeout, retry_on)

    @abstractmethod
    def _read_request(self, address: int, count: int) -> Request: ...

    @abstractmethod
    def _write_request(self, address: int, word: int) -> Request: ...

    @abstractmethod
    def _words(self, reply: bytes) -> list[int]: ...

    @abstractmethod
    def _error(self, reply: bytes) -> KeypadError | None:
        """What a refusal means. None for any other reply."""

    def read(self, address: int, count: int) -> list[int]:
        request = self._read_request(self._on_wire(address, count), count)
        return self._words(self._retries.read(lambda: self._ask(request), self.tries))

    def write(self, address: int, word: int) -> None:
        self._write(address, word, urgent=False)

    def write_urgently(self, address: int, word: int) -> None:
        self._write(address, word, urgent=True)

    def _write(self, address: int, word: int, *, urgent: bool) -> None:
        request = self._write_request(self._on_wire(address, 1), word)
        self._retries.write(
            lambda: self._ask(request, urgent=urgent), urgent=urgent, dropped=self.dropped
        )

    def doubt(self) -> Doubt:
        return self.line.doubt(self.unit)

    def confirm_replies(self) -> None:
        try:
            self._retries.read(lambda: self.line.confirm(self.unit), self.tries)
        finally:
            self.openings = self.line.stream.openings

    def _on_wire(self, address: int, count: int) -> int:
        if not 0 <= address + self.offset <= WORD_MAX + 1 - count:
            raise Absent("that address does not exist on this link")
        return address + self.offset

    def _ask(self, request: Request, *, urgent: bool = False) -> bytes:
        mix_ups = self.doubt().mix_ups
        try:
            reply = self.line.exchange(self.unit, request, urgent=urgent)
        finally:
            self.openings = self.line.stream.openings
        if (error := self._error(reply)) is None:
            return reply
        if request.is_write and not urgent:
            # A refusal names no address, so it may be another client's, and the write done.
            self.confirm_replies()
            if self.doubt().mix_ups != mix_ups:
                raise SecondClient(self.address)
        self.traffic.refusals += 1
        raise error

    def dropped(self) -> bool:
        return self.line.stream.dropped()

    def cannot_follow(self, option: str, value: str) -> str:
        if option in ("baud", "parity", "stop") and self.address.port is not None:
            return "set the serial server or gateway to match"
        return ""

    def lend(self, address: DriveAddress, loan: Loan) -> Link:
        link = type(self)(address, self.line, address.station)
        link.line, link.openings = BorrowedLine(self.line, loan), self.line.stream.openings
        return link

    def close(self) -> None:
        self.line.close()
