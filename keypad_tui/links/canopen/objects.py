"""The card's object dictionary, and where the manual's addresses lie in it."""

from typing import NamedTuple

from keypad_tui.links.is7_card import GROUPS, group_and_code

# Each is the CAN id of node 0; a node adds its own id.
EMERGENCY, SDO_REPLY, SDO_REQUEST, HEARTBEAT = 0x080, 0x580, 0x600, 0x700
BOOT_UP, STOPPED, OPERATIONAL, PRE_OPERATIONAL = 0, 4, 5, 127


class Entry(NamedTuple):
    number: int  # CANopen's "index", a name that tuples have taken
    sub: int = 0

    def __str__(self) -> str:
        return f"0x{self.number:04X}:{self.sub:02X}"


DEVICE_TYPE = Entry(0x1000)
ERROR_REGISTER = Entry(0x1001)
ERROR_COUNT = Entry(0x1003)
DEVICE_NAME = Entry(0x1008)
HARDWARE_VERSION = Entry(0x1009)
SOFTWARE_VERSION = Entry(0x100A)
HEARTBEAT_TIME = Entry(0x1017)
ERROR_CODE = Entry(0x603F)
STATUSWORD = Entry(0x6041)
KEPT_ERRORS = 8

AREAS = {0x4000: range(0x0300, 0x0380), 0x4001: range(0x0380, 0x03E0), 0x4002: range(0x03E0, 0x400)}
# With no index for AUT, the three groups after it lie one lower than their addresses suggest.
GROUP_INDEXES = {
    group: 0x4010 + place for place, group in enumerate(g for g in GROUPS if g != "AUT")
}


def entry_for(address: int) -> Entry | None:
    for index, area in AREAS.items():
        if address in area:
            return Entry(index, address - area.start + 1)
    group, code = group_and_code(address) or ("", 0)
    # Sub-index 0 would give the number of entries, and pass for a value.
    return Entry(GROUP_INDEXES[group], code) if code and group in GROUP_INDEXES else None


def why_no_entry(address: int) -> str:
    if entry_for(address):
        return ""
    group, _ = group_and_code(address) or ("", 0)
    if group and group not in GROUP_INDEXES:
        return f"the CANopen card has no index for the {group} group"
    return "the CANopen card reaches only the keypad groups and 0h0300 to 0h03FF"
