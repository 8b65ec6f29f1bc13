"""What an error from a CAN adapter's driver means. Most drivers give only a text."""

import errno
import re

import can

from keypad_tui.model.safe_text import one_line

BUS_OFF = (
    "has left the bus after too many errors (bus-off). Check the bit rate, the wiring and the "
    "two terminators. Then restart the adapter, and connect again."
)
WENT_AWAY = "was disconnected. Plug it in and connect again."

_BUS_OFF_TEXT = re.compile(r"bus[ _-]?off", re.IGNORECASE)
_OVERRUN_TEXT = re.compile(r"overrun|overflow|read too late", re.IGNORECASE)
_GONE = (errno.ENODEV, errno.ENXIO, errno.EIO)
# An error frame of these interfaces has its causes as bits in the id, as Linux defines them.
_LINUX_ERROR_FRAMES = ("socketcan", "gs_usb")
_BUS_OFF_BIT = 0x40


def is_overrun(error: Exception) -> bool:
    """Frames were lost, but the adapter still works."""
    return bool(_OVERRUN_TEXT.search(str(error))) and not _BUS_OFF_TEXT.search(str(error))


def reports_bus_off(message: can.Message, interface: str) -> bool:
    return (
        message.is_error_frame
        and interface in _LINUX_ERROR_FRAMES
        and bool(message.arbitration_id & _BUS_OFF_BIT)
    )


def lasting_cause(error: Exception, channel: str) -> str:
    """The end of a sentence about the adapter. Empty where the error does not tell."""
    causes = (error, error.__cause__)
    numbers = {getattr(cause, "errno", None) for cause in causes}
    if errno.ENETDOWN in numbers or "Network is down" in str(error):
        return (
            f"is down. Bring it up at the bus's rate, as in "
            f"`sudo ip link set {channel} up type can bitrate 500000`."
        )
    if _BUS_OFF_TEXT.search(str(error)):
        return BUS_OFF
    return WENT_AWAY if numbers.intersection(_GONE) else ""


def in_words(error: Exception) -> str:
    return one_line(str(error.__cause__ or error) or type(error).__name__).rstrip(".")
