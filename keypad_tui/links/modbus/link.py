"""The Modbus link: retries reads, waits out a busy drive, and turns exceptions into errors."""

import time

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link
from keypad_tui.links.modbus.line import Line
from keypad_tui.links.modbus.messages import (
    PASSING,
    READ,
    WRITE,
    Request,
    exception_code,
    exception_error,
    words_of,
)
from keypad_tui.links.modbus.rtu import RtuLine
from keypad_tui.model.errors import Absent, Garbled, LineInUse, LinkError, NoAnswer, PortError
from keypad_tui.model.parameter import WORD_MAX, Port

_BUSY_TIMEOUTS = 10


class _StillBusy(LinkError):
    """A read has waited as long as it may. The code is not absent, only unread."""


class ModbusLink(Link):
    write_function = WRITE
    tries: int | None = None  # for each read; a scan sets 1

    def __init__(self, address: DriveAddress, line: Line, unit: int) -> None:
        super().__init__(address, line.traffic)
        self.line = line
        self.unit = unit
        self._ever_answered = False
        over_rtu = isinstance(line, RtuLine)
        self.max_words = 8 if over_rtu else 16
        # The likelier offset goes first. Modbus TCP may end at a card, or at a gateway.
        self.offsets = (-1, 0) if over_rtu else (0, -1)
        self.port = Port.SERIAL if over_rtu else None

    def read(self, address: int, count: int) -> list[int]:
        request = Request(READ, self._on_wire(address, count), count)
        failure: LinkError | None = None
        for _ in range(self.tries or (3 if self._ever_answered else 2)):
            self.traffic.retries += failure is not None
            try:
                return words_of(self._ask(request))
            except LinkError as error:
                gone = isinstance(error, PortError) and not self.line.stream.reconnects
                if gone or self.traffic.hurried or isinstance(error, LineInUse | _StillBusy):
                    raise
                # Garbage says more about the cause than the silence that may follow it.
                if not (isinstance(failure, Garbled) and isinstance(error, NoAnswer)):
                    failure = error
        raise failure or AssertionError

    def write(self, address: int, word: int) -> None:
        self._ask(Request(self.write_function, self._on_wire(address, 1), word))

    def write_urgently(self, address: int, word: int) -> None:
        self._ask(Request(self.write_function, self._on_wire(address, 1), word), urgent=True)

    def _on_wire(self, address: int, count: int) -> int:
        if not 0 <= address + self.offset <= WORD_MAX + 1 - count:
            raise Absent("that address does not exist on this link")
        return address + self.offset

    def _ask(self, request: Request, *, urgent: bool = False) -> bytes:
        give_up = time.monotonic() + _BUSY_TIMEOUTS * self.line.timeout
        while True:
            try:
                reply = self.line.exchange(self.unit, request, urgent=urgent)
            finally:
                self.openings = self.line.stream.openings
            code = exception_code(reply)
            in_the_way = self.traffic.hurried and not urgent
            # Busy says that the drive did not act, so even a write may be sent again.
            if code not in PASSING or in_the_way or time.monotonic() > give_up:
                break
            time.sleep(min(self.line.timeout / 10, 0.1))
            # But not over a new connection, which may end at another drive.
            if request.is_write and self.dropped():
                break
            self.traffic.retries += 1
        self._ever_answered = True
        if code is None:
            return reply
        self.traffic.refusals += 1
        error = exception_error(code)
        if isinstance(error, LinkError) or (code in PASSING and not request.is_write):
            kind = type(error) if isinstance(error, LinkError) else _StillBusy
            # Only a gateway reports silence, and the usual unit 255 is no station behind one.
            check = "that id= is the drive's station" if issubclass(kind, NoAnswer) else "the drive"
            raise kind(f"At {self.address}, {error}. Check {check}, and try again.")
        raise error

    def dropped(self) -> bool:
        return self.line.stream.dropped()

    def cannot_follow(self, option: str) -> str:
        if option in ("baud", "parity", "stop") and self.address.port is not None:
            return "set the serial server or gateway to match"
        return ""

    def close(self) -> None:
        self.line.stream.close()
