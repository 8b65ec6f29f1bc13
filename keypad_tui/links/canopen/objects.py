"""The CAN ids and the objects that CiA 301 and CiA 402 define."""

from typing import NamedTuple

from keypad_tui.model.profile.card_objects import PDO_INDEXES

# Each is the CAN id of node 0; a node adds its own id.
EMERGENCY, SDO_REPLY, SDO_REQUEST, HEARTBEAT = 0x080, 0x580, 0x600, 0x700
BOOT_UP, STOPPED, OPERATIONAL, PRE_OPERATIONAL = 0, 4, 5, 127
# The sub-indexes of a PDO's parameters, and the flags of its COB-ID.
COB_ID, TRANSMISSION_TYPE, INHIBIT_TIME, EVENT_TIMER = 1, 2, 3, 5
PDO_OFF, PDO_NO_RTR = 1 << 31, 1 << 30


class ObjectAddress(NamedTuple):
    number: int  # CANopen's "index", a name that tuples have taken
    sub: int = 0

    def __str__(self) -> str:
        return f"0x{self.number:04X}:{self.sub:02X}"

    @property
    def is_pdo(self) -> bool:
        """Whether it is among the communication parameters of an RPDO or a TPDO."""
        return any(self.number in indexes for indexes in PDO_INDEXES)

    @property
    def width(self) -> int:
        """In bytes, for the objects that this tool writes."""
        if self.is_pdo:
            return {COB_ID: 4, TRANSMISSION_TYPE: 1}.get(self.sub, 2)
        return 1 if self in (ERROR_COUNT, LIFE_FACTOR) else 2


DEVICE_TYPE = ObjectAddress(0x1000)
ERROR_REGISTER = ObjectAddress(0x1001)
ERROR_COUNT = ObjectAddress(0x1003)
DEVICE_NAME = ObjectAddress(0x1008)
HARDWARE_VERSION = ObjectAddress(0x1009)
SOFTWARE_VERSION = ObjectAddress(0x100A)
GUARD_TIME = ObjectAddress(0x100C)
LIFE_FACTOR = ObjectAddress(0x100D)
HEARTBEAT_TIME = ObjectAddress(0x1017)
ERROR_CODE = ObjectAddress(0x603F)
CONTROLWORD = ObjectAddress(0x6040)
FAULT_RESET = 0x0080  # the control word's bit that acts as it rises
STATUSWORD = ObjectAddress(0x6041)
KEPT_ERRORS = 8
