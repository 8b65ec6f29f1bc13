"""Where the manual's addresses lie in the card's object dictionary."""

from keypad_tui.drives.ls.groups import GROUP_NUMBERS, group_and_code, group_name
from keypad_tui.links.canopen.objects import ObjectAddress

AREAS = {0x4000: range(0x0300, 0x0380), 0x4001: range(0x0380, 0x03E0), 0x4002: range(0x03E0, 0x400)}
# With no index for the ninth group, the three after it lie one lower than their addresses suggest.
GROUP_INDEXES = {
    group: 0x4010 + place for place, group in enumerate(g for g in GROUP_NUMBERS if g != 9)
}


def entry_for(address: int) -> ObjectAddress | None:
    for index, area in AREAS.items():
        if address in area:
            return ObjectAddress(index, address - area.start + 1)
    group, code = group_and_code(address)
    # Sub-index 0 would give the number of entries, and pass for a value.
    return ObjectAddress(GROUP_INDEXES[group], code) if code and group in GROUP_INDEXES else None


def why_no_entry(address: int) -> str:
    if entry_for(address):
        return ""
    group, _ = group_and_code(address)
    if group and group not in GROUP_INDEXES:
        return f"the CANopen card has no index for the {group_name(group)} group"
    return "the CANopen card reaches only the keypad groups and 0h0300 to 0h03FF"
