"""The DP services that start a slave, and what their bytes mean."""

import math
from collections.abc import Mapping
from enum import IntEnum, IntFlag
from typing import NamedTuple

LOCK, UNLOCK, WATCHDOG_ON = 0x80, 0x40, 0x08
ONLY_TSDR = 0x00  # with neither LOCK nor UNLOCK, a slave takes min Tsdr and nothing else
DPV1_ENABLE = 0x80  # in the first user parameter byte
NO_MASTER = 0xFF
DIAGNOSIS_SIZE = 6

# Min Tsdr: the bit times that a slave waits before it replies. The slave keeps the value after we
# leave, and a PLC waits only for the max Tsdr in the GSD file, which is 60 for most rates.
USUAL_TSDR = 11


class Sap(IntEnum):
    DPV1 = 51
    GET_CFG = 59
    SLAVE_DIAG = 60
    SET_PRM = 61
    CHK_CFG = 62


MASTER_SAP = 62


class Status(IntFlag):
    """The first three bytes of a diagnosis, with the first byte lowest."""

    ABSENT = 0x01
    NOT_READY = 0x02
    CFG_FAULT = 0x04
    EXTENDED = 0x08
    UNSUPPORTED = 0x10
    BAD_REPLY = 0x20
    PRM_FAULT = 0x40
    LOCKED = 0x80
    WANTS_PARAMETERS = 0x0100
    STATIC = 0x0200
    ALWAYS = 0x0400
    WATCHDOG = 0x0800
    FREEZE = 0x1000
    SYNC = 0x2000
    DEACTIVATED = 0x8000
    OVERFLOW = 0x800000


REJECTED = Status.CFG_FAULT | Status.PRM_FAULT | Status.UNSUPPORTED
_UNREADY = REJECTED | Status.NOT_READY | Status.WANTS_PARAMETERS | Status.STATIC
_WORDS = {
    Status.CFG_FAULT: "configuration fault (Cfg_Fault)",
    Status.PRM_FAULT: "parameter fault (Prm_Fault)",
    Status.UNSUPPORTED: "function not supported",
    Status.ABSENT: "station absent",
    Status.NOT_READY: "not ready",
    Status.BAD_REPLY: "invalid reply",
    Status.LOCKED: "locked by another master",
    Status.WANTS_PARAMETERS: "waiting for parameters",
    Status.STATIC: "no valid data yet (static diagnosis)",
    Status.EXTENDED: "the device reports a fault (extended diagnosis)",
    Status.WATCHDOG: "watchdog on",
    Status.FREEZE: "inputs frozen",
    Status.SYNC: "outputs held (sync)",
    Status.DEACTIVATED: "deactivated",
    Status.OVERFLOW: "more diagnosis than fits",
}


class Diagnosis(NamedTuple):
    status: Status
    owner: int | None
    ident: int
    extended: bytes = b""

    @classmethod
    def decode(cls, data: bytes) -> "Diagnosis":
        owner = None if data[3] == NO_MASTER else data[3]
        return cls(
            Status(int.from_bytes(data[:3], "little")), owner, int.from_bytes(data[4:6]), data[6:]
        )

    def encode(self) -> bytes:
        owner = bytes([NO_MASTER if self.owner is None else self.owner])
        return self.status.to_bytes(3, "little") + owner + self.ident.to_bytes(2) + self.extended

    @property
    def ready(self) -> bool:
        return not self.status & _UNREADY

    def words(self, device_bits: Mapping[int, str] | None = None) -> str:
        """`device_bits` are a GSD file's texts for the device's own block."""
        found = ["ready"] if self.ready else []
        found += [text for bit, text in _WORDS.items() if self.status & bit]
        # A header of 00xxxxxx starts the device's block, and counts itself in the length.
        if self.extended and self.extended[0] < 0x40:
            bits = int.from_bytes(self.extended[1 : self.extended[0]], "little")
            found += [text for bit, text in (device_bits or {}).items() if bits >> bit & 1]
        if self.extended:
            found.append(f"device bytes {in_hex(self.extended)}")
        return ", ".join(found)


def in_hex(data: bytes) -> str:
    return data.hex(" ").upper()


def parameters(
    status: int, watchdog: float, ident: int, user: bytes = b"", tsdr: int = USUAL_TSDR
) -> bytes:
    """The data of Set_Prm. The watchdog counts 10 ms times two factors."""
    seconds = min(math.ceil(watchdog), 255)
    return bytes([status, 100, seconds, tsdr, *ident.to_bytes(2), 0]) + user


def data_sizes(configuration: bytes) -> tuple[int, int]:
    """The bytes of output and of input that the data of Chk_Cfg declares."""
    outputs = inputs = 0
    rest = iter(configuration)
    for byte in rest:
        if byte & 0x30:
            size = _size(byte, 0x0F)
            if byte & 0x20:
                outputs += size
            if byte & 0x10:
                inputs += size
            continue
        # The special format: a length byte for each direction, then the vendor's own bytes.
        outputs += _size(next(rest, 0), 0x3F) if byte & 0x80 else 0
        inputs += _size(next(rest, 0), 0x3F) if byte & 0x40 else 0
        for _ in range(byte & 0x0F):
            next(rest, 0)
    return outputs, inputs


def _size(byte: int, length_bits: int) -> int:
    return ((byte & length_bits) + 1) * (2 if byte & 0x40 else 1)
