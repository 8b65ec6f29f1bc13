"""CIP general status codes as errors in words. The card's manual names none of them."""

from keypad_tui.links.retries import Busy
from keypad_tui.model.errors import Absent, DeviceFailure, KeypadError, OutOfRange, Refused

_STATUSES: dict[int, tuple[type[KeypadError], str]] = {
    # After these the drive may have acted, so they are not refusals.
    0x01: (DeviceFailure, "the card cannot pass the request on"),
    0x06: (DeviceFailure, "the card moved only part of the data"),
    0x07: (DeviceFailure, "the card lost its connection"),
    0x02: (Busy, "the card is busy"),
    0x03: (OutOfRange, "the drive does not accept this value"),
    0x04: (Absent, "the card does not know this path"),
    0x05: (Absent, "the card has no such object"),
    0x08: (Refused, "the card does not offer this service here"),
    0x09: (OutOfRange, "the drive does not accept this value"),
    0x0C: (Refused, "the drive's present state forbids it: it may be running"),
    0x0E: (Refused, "the parameter is read-only"),
    0x0F: (Refused, "the parameter is write-protected"),
    0x10: (Refused, "the drive's present state forbids it: it may be running"),
    0x13: (Refused, "the card expects more data bytes"),
    0x14: (Absent, "the drive has no such code"),
    0x15: (Refused, "the card expects fewer data bytes"),
    0x16: (Absent, "the card has no such object"),
    0x19: (Refused, "the drive could not store the value"),
    0x20: (OutOfRange, "the drive does not accept this value"),
    0x2C: (Refused, "the parameter can only be written"),
}


def describe_status(status: int) -> str:
    _, words = _STATUSES.get(status, (Refused, "the drive refused the request"))
    return f"{words} (CIP status 0x{status:02X})"


def status_error(status: int, place: str) -> KeypadError:
    kind, _ = _STATUSES.get(status, (Refused, ""))
    if kind is DeviceFailure:
        return kind(f"At {place}, {describe_status(status)}. Check the card, and try again.")
    return kind(describe_status(status))
