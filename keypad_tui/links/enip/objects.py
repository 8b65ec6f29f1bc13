"""The card's CIP objects, and where the manual's addresses lie among them."""

from typing import NamedTuple

from keypad_tui.links.is7_card import GROUPS, group_and_code

GET, SET = 0x0E, 0x10
IDENTITY, SUPERVISOR, AC_DRIVE, KEYPAD = 0x01, 0x29, 0x2A, 0x64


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
SPEED, CURRENT, REFERENCE_FROM_NET, FREQUENCY = (
    Path(AC_DRIVE, 1, attribute) for attribute in (7, 9, 29, 100)
)

# The bytes of each attribute that is not one word wide.
_WIDTHS = {SERIAL: 4} | dict.fromkeys(
    (PRODUCT_NAME, DRIVE_STATE, FORWARD, REVERSE, FAULTED, CONTROL_FROM_NET, REFERENCE_FROM_NET), 1
)

LS_ELECTRIC, INVERTER = 259, 2
CARDS = {100: "RAPIEnet+", 11: "older Ethernet"}
READY, ENABLED, STOPPING, FAULT_STOP, TRIPPED = 3, 4, 5, 6, 7

# The monitor words that class 0x2A gives too, in the same units.
MONITORS = {
    0x0009: CURRENT, 0x0310: CURRENT,
    0x000A: FREQUENCY, 0x0311: FREQUENCY,
    0x0015: SPEED, 0x0312: SPEED,
}  # fmt: skip


def is_whole(path: Path, value: bytes) -> bool:
    """Whether a reply holds all the bytes of this attribute."""
    # A name starts with its length, unless it starts with a letter.
    if path == PRODUCT_NAME and value and value[0] < ord(" "):
        return len(value) > value[0]
    return len(value) >= _WIDTHS.get(path, 2)


def path_for(address: int) -> Path | None:
    group, code = group_and_code(address) or ("", 0)
    return Path(KEYPAD, GROUPS.index(group) + 1, code) if code else MONITORS.get(address)
