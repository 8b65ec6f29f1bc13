"""The link of an lsbus:// DRIVE."""

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.links.lsbus.line import LsBusLine
from keypad_tui.links.lsbus.messages import (
    MOST_WORDS,
    READ,
    WRITE,
    Request,
    is_refusal,
    refusal_error,
    words_in,
)
from keypad_tui.links.stations.link import StationLink
from keypad_tui.links.stations.opening import open_stream
from keypad_tui.model.errors import BadInput, KeypadError, LinkError
from keypad_tui.model.profile.catalogue import USUAL_MODEL, find_model
from keypad_tui.model.profile.parameter import Port


class LsBusLink(StationLink):
    max_words = MOST_WORDS
    port = Port.SERIAL
    offsets = (0, -1)  # no manual mentions an offset, but that does not prove that there is none

    def _read_request(self, address: int, count: int) -> Request:
        return Request(READ, address, count)

    def _write_request(self, address: int, word: int) -> Request:
        return Request(WRITE, address, word)

    def _words(self, reply: bytes) -> list[int]:
        return words_in(reply[2:])

    def _error(self, reply: bytes) -> KeypadError | None:
        if not is_refusal(reply):
            return None
        error = refusal_error(reply)
        if isinstance(error, LinkError):
            advice = "Check the wiring, the termination and the shield, and try again."
            return type(error)(f"At {self.address}, {error}. {advice}")
        return error


def speaks_lsbus(model: str) -> bool:
    """Whether a drive of the model that a DRIVE names, if it names one, has this protocol."""
    return find_model(model or USUAL_MODEL).maker == find_model(USUAL_MODEL).maker


def require_lsbus(model: str) -> None:
    if not speaks_lsbus(model):
        raise BadInput(f"The {find_model(model).title} does not speak LS INV 485. Use rtu instead.")


def open_link(address: DriveAddress, traffic: Traffic) -> LsBusLink:
    require_lsbus(address.option("model"))
    stream = open_stream(address)
    try:
        line = LsBusLine(stream, address.timeout, traffic, address.option("gap"))
        line.listen(float(address.option("listen")))
    except BaseException:
        stream.close()
        raise
    return LsBusLink(address, line, address.station)
