"""The objects that the card's PDOs carry, by their names in tables/cyclic.toml."""

from keypad_tui.links.canopen.objects import CONTROLWORD, STATUSWORD, ObjectAddress

TARGET_VELOCITY, ACTUAL_VELOCITY = ObjectAddress(0x6042, 0), ObjectAddress(0x6044, 0)
PARA_STATUS, PARA_CONTROL = range(0x3000, 0x3004), range(0x3010, 0x3014)

CYCLIC_OBJECTS = {
    "cia_control": CONTROLWORD,
    "cia_target": TARGET_VELOCITY,
    "cia_status": STATUSWORD,
    "cia_actual": ACTUAL_VELOCITY,
    **{f"0x{index:04X}": ObjectAddress(index, 0) for index in (*PARA_STATUS, *PARA_CONTROL)},
}
