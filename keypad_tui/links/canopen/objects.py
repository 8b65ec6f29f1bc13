"""The CAN ids and the objects that CiA 301 and CiA 402 define."""

from typing import NamedTuple

# Each is the CAN id of node 0; a node adds its own id.
EMERGENCY, SDO_REPLY, SDO_REQUEST, HEARTBEAT = 0x080, 0x580, 0x600, 0x700
BOOT_UP, STOPPED, OPERATIONAL, PRE_OPERATIONAL = 0, 4, 5, 127


class ObjectAddress(NamedTuple):
    number: int  # CANopen's "index", a name that tuples have taken
    sub: int = 0

    def __str__(self) -> str:
        return f"0x{self.number:04X}:{self.sub:02X}"


DEVICE_TYPE = ObjectAddress(0x1000)
ERROR_REGISTER = ObjectAddress(0x1001)
ERROR_COUNT = ObjectAddress(0x1003)
DEVICE_NAME = ObjectAddress(0x1008)
HARDWARE_VERSION = ObjectAddress(0x1009)
SOFTWARE_VERSION = ObjectAddress(0x100A)
HEARTBEAT_TIME = ObjectAddress(0x1017)
ERROR_CODE = ObjectAddress(0x603F)
STATUSWORD = ObjectAddress(0x6041)
KEPT_ERRORS = 8
