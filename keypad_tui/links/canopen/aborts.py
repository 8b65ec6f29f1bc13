"""SDO abort codes (CiA 301) as errors in words. The card's manual names none of them."""

from keypad_tui.links.retries import Busy
from keypad_tui.model.errors import (
    Absent,
    DeviceFailure,
    Garbled,
    KeypadError,
    LinkError,
    OutOfRange,
    Refused,
)


class WrongLength(Refused):
    """The object is not as wide as the value that was sent."""


_ABORTS: dict[int, tuple[type[KeypadError], str]] = {
    0x05030000: (Garbled, "the node lost count of the segments"),
    0x05040000: (Garbled, "the node gave up waiting for the next segment"),
    0x05040001: (Garbled, "the node did not expect this request"),
    0x05040005: (Busy, "the card is out of memory"),
    0x06010000: (Refused, "the drive does not allow this access"),
    0x06010001: (Refused, "the parameter can only be written"),
    0x06010002: (Refused, "the parameter is read-only"),
    0x06020000: (Absent, "the drive has no such object"),
    0x06040043: (OutOfRange, "the value is in conflict with another parameter"),
    0x06040047: (Refused, "the value is in conflict with the drive's internal state"),
    # After a hardware error the drive may have acted, so it is not a refusal.
    0x06060000: (DeviceFailure, "the card reports a hardware error"),
    0x06070010: (WrongLength, "the object has another length"),
    0x06070012: (WrongLength, "the value is too long for the object"),
    0x06070013: (WrongLength, "the value is too short for the object"),
    0x06090011: (Absent, "the drive has no such code"),
    0x06090030: (OutOfRange, "the drive does not accept this value"),
    0x06090031: (OutOfRange, "the value is too high for the drive"),
    0x06090032: (OutOfRange, "the value is too low for the drive"),
    0x06090036: (OutOfRange, "the maximum would be below the minimum"),
    0x060A0023: (Busy, "the card's SDO channel is busy"),
    0x08000000: (Refused, "the drive refused, and gave no reason"),
    0x08000020: (Refused, "the drive cannot take or store the value"),
    0x08000021: (Refused, "the drive is under local control"),
    0x08000022: (Refused, "the drive's present state forbids it: it may be running"),
    0x08000023: (DeviceFailure, "the card has no object dictionary"),
    0x08000024: (Refused, "the drive has no data for this object now"),
}


def describe_abort(code: int) -> str:
    _, words = _ABORTS.get(code, (Refused, "the drive refused the request"))
    return f"{words} (SDO abort 0x{code:08X})"


def abort_error(code: int, node: int) -> KeypadError:
    kind, _ = _ABORTS.get(code, (Refused, ""))
    if issubclass(kind, LinkError):
        return kind(f"At node {node}, {describe_abort(code)}. Check the card, and try again.")
    return kind(describe_abort(code))
