"""The objects that CIP defines for every device, and for an AC drive."""

from typing import NamedTuple

GET, SET = 0x0E, 0x10
IDENTITY, SUPERVISOR, AC_DRIVE = 0x01, 0x29, 0x2A


class Path(NamedTuple):
    class_code: int
    instance: int
    attribute: int

    def __str__(self) -> str:
        return f"0x{self.class_code:02X}/{self.instance}/{self.attribute}"


VENDOR, DEVICE_TYPE, PRODUCT, REVISION, DEVICE_STATUS, SERIAL, PRODUCT_NAME = (
    Path(IDENTITY, 1, attribute) for attribute in range(1, 8)
)
DRIVE_STATE, FORWARD, REVERSE, FAULTED, FAULT_CODE, CONTROL_FROM_NET = (
    Path(SUPERVISOR, 1, attribute) for attribute in (6, 7, 8, 10, 13, 15)
)
RUN_FORWARD, RUN_REVERSE, IS_READY, FAULT_RESET = (
    Path(SUPERVISOR, 1, attribute) for attribute in (3, 4, 9, 12)
)
AT_SPEED, SPEED_REFERENCE = (Path(AC_DRIVE, 1, attribute) for attribute in (3, 8))
SPEED, CURRENT, REFERENCE_FROM_NET = (Path(AC_DRIVE, 1, attribute) for attribute in (7, 9, 29))

# The bytes of each attribute that is not one word wide.
_WIDTHS = {SERIAL: 4} | dict.fromkeys(
    (
        PRODUCT_NAME,
        DRIVE_STATE,
        FORWARD,
        REVERSE,
        FAULTED,
        RUN_FORWARD,
        RUN_REVERSE,
        IS_READY,
        AT_SPEED,
        FAULT_RESET,
        CONTROL_FROM_NET,
        REFERENCE_FROM_NET,
    ),
    1,
)

READY, ENABLED, STOPPING, FAULT_STOP, TRIPPED = 3, 4, 5, 6, 7
# Bits of DEVICE_STATUS.
WARNING, HARDWARE_TRIP, OTHER_TRIP = 0x0100, 0x0400, 0x0800


def width(path: Path) -> int:
    return _WIDTHS.get(path, 2)


def is_whole(path: Path, value: bytes) -> bool:
    """Whether a reply holds all the bytes of this attribute."""
    # A name starts with its length, unless it starts with a letter.
    if path == PRODUCT_NAME and value and value[0] < ord(" "):
        return len(value) > value[0]
    return len(value) >= width(path)
