"""Addresses for the settings that a CANopen card holds itself, and the drive does not.

Such an address packs the object's index, its sub-index and the first bit of the value. It lies
beyond 16 bits, so it can never be taken for an address of the drive.
"""

import re

OFF_THIS_LINK = "only a canopen:// link reaches the CANopen card's own settings"
# Bits 31 and 30 of a PDO's COB-ID are a word of their own, which is 1 or 3 while the PDO is on.
PDO_STATE_BIT = 30
PDO_ON = 1
PDO_INDEXES = (range(0x1400, 0x1600), range(0x1800, 0x1A00))

_OBJECT = re.compile(r"0[xh]([1-9a-f][0-9a-f]{3}):([0-9a-f]{1,2})", re.IGNORECASE)


def object_word(index: int, sub: int = 0, first_bit: int = 0) -> int:
    return index << 16 | sub << 8 | first_bit


def is_object(address: int | None) -> bool:
    return address is not None and address > 0xFFFF


def object_parts(address: int) -> tuple[int, int, int]:
    """The index, the sub-index and the first bit."""
    return address >> 16, address >> 8 & 0xFF, address & 0xFF


def paused_state(address: int | None) -> int | None:
    """The state word of the PDO that is off while this word, its id or inhibit time, changes."""
    if address is None or not is_object(address):
        return None
    index, sub, first_bit = object_parts(address)
    is_pdo = any(index in indexes for indexes in PDO_INDEXES)
    return (
        object_word(index, 1, PDO_STATE_BIT) if is_pdo and sub in (1, 3) and not first_bit else None
    )


def parse_object(text: str) -> int | None:
    """The address for a text such as "0x1800:01"."""
    match = _OBJECT.fullmatch(text)
    return object_word(int(match[1], 16), int(match[2], 16)) if match else None


def object_text(address: int) -> str:
    index, sub, first_bit = object_parts(address)
    return f"0x{index:04X}:{sub:02X}" + (f" from bit {first_bit}" if first_bit else "")
