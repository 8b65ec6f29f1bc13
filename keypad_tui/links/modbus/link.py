"""The Modbus link: its requests, and exceptions as errors."""

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.modbus.messages import (
    READ,
    WRITE,
    Request,
    exception_code,
    exception_error,
    words_of,
)
from keypad_tui.links.modbus.rtu import RtuLine
from keypad_tui.links.stations.line import Line
from keypad_tui.links.stations.link import StationLink
from keypad_tui.model.errors import KeypadError, LinkError, NoAnswer
from keypad_tui.model.profile.parameter import Port


class ModbusLink(StationLink):
    write_function = WRITE

    def __init__(self, address: DriveAddress, line: Line, unit: int) -> None:
        super().__init__(address, line, unit)
        over_rtu = isinstance(line, RtuLine)
        self.max_words = 8 if over_rtu else 16
        # The likelier offset goes first. Modbus TCP may end at a card, or at a gateway.
        self.offsets = (-1, 0) if over_rtu else (0, -1)
        self.port = Port.SERIAL if over_rtu else None

    def _read_request(self, address: int, count: int) -> Request:
        return Request(READ, address, count)

    def _write_request(self, address: int, word: int) -> Request:
        return Request(self.write_function, address, word)

    def _words(self, reply: bytes) -> list[int]:
        return words_of(reply)

    def _error(self, reply: bytes) -> KeypadError | None:
        if (code := exception_code(reply)) is None:
            return None
        error = exception_error(code)
        if isinstance(error, LinkError):
            # Only a gateway reports silence, and the usual unit 255 is no station behind one.
            silent = isinstance(error, NoAnswer)
            check = "that id= is the drive's station" if silent else "the drive"
            return type(error)(f"At {self.address}, {error}. Check {check}, and try again.")
        return error
