"""The simulator's CANopen card: an SDO server, NMT, guarding, a heartbeat and emergencies."""

import struct
import time
from collections import deque

from keypad_tui.drives.ls.canopen.cyclic import CYCLIC_OBJECTS
from keypad_tui.drives.ls.canopen.objects import AREAS, GROUP_INDEXES
from keypad_tui.drives.ls.groups import keypad_address
from keypad_tui.links.canopen import objects
from keypad_tui.links.canopen.objects import ObjectAddress
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.ls.canopen_process import ProcessObjects
from keypad_tui.sim.ls.canopen_settings import check_setting, initial_settings
from keypad_tui.sim.ls.card_signs import fault_code
from keypad_tui.sim.ls.drive import SimulatedIs7

Frame = tuple[int, bytes]

_DOWNLOAD, _UPLOAD, _SEGMENT, _ABORT = 0x20, 0x40, 0x60, 0x80
_STORE = ObjectAddress(0x1010, 4)
_SAVE_ADDRESS = 0x03E0
_GROUPS = {index: group for group, index in GROUP_INDEXES.items()}
_NMT_COMMANDS = {1: objects.OPERATIONAL, 2: objects.STOPPED, 0x80: objects.PRE_OPERATIONAL}
_NMT_RESETS = (0x81, 0x82)
# The manual names no abort code. These are the ones that CiA 301 suggests.
_TOGGLE, _UNEXPECTED, _READ_ONLY, _NO_OBJECT = 0x05030000, 0x05040001, 0x06010002, 0x06020000
_WRONG_LENGTH, _WRONG_STATE = 0x06070010, 0x08000022
BUSY, NOT_STORED = 0x060A0023, 0x08000020
_ABORTS = {Reason.ABSENT: 0x06090011, Reason.RANGE: 0x06090030, Reason.BUSY: BUSY}
_USUAL_HEARTBEAT_MS = 250
_ERROR_BITS = {0x2: 0x02, 0x3: 0x04, 0x4: 0x08, 0xF: 0x80}


class _Abort(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


def is_write(request: bytes) -> bool:
    return request[0] & 0xE0 == _DOWNLOAD


def abort(request: bytes, code: int) -> bytes:
    return bytes([_ABORT]) + request[1:4] + code.to_bytes(4, "little")


class CanopenCard:
    def __init__(self, drive: SimulatedDrive) -> None:
        assert isinstance(drive, SimulatedIs7)
        self.drive = drive
        self.name = "IS7 CANopen"
        # Until a master sends an NMT command, it is as if one started the node after each boot-up.
        self._has_master = False
        self._state, self._left_operational_at = objects.OPERATIONAL, 0.0
        self._guarded_at = 0.0
        self._guard_toggle = 0
        self.process = ProcessObjects(drive)
        self._errors: deque[int] = deque(maxlen=objects.KEPT_ERRORS)
        self._reported = 0
        self._booting = False
        self._beat_at = 0.0
        self._unsent = b""
        self._toggle = 0
        self._take_settings()
        self._reset_communication()
        drive.on_restart.append(self._restart)
        drive.motion.card_lost_since = self._lost_since

    def _take_settings(self) -> None:
        settings = self.drive.answers_as(Port.CARD)
        self.node, self.bitrate = int(settings["id"]), int(settings.get("bitrate", 0))

    def _restart(self) -> None:
        self._booting, self._unsent = True, b""
        self._take_settings()
        self._reset_communication()

    def _reset_communication(self) -> None:
        """The manual lets 0x1010 store only the drive's parameters, so these are reset."""
        self._enter(objects.PRE_OPERATIONAL if self._has_master else objects.OPERATIONAL)
        self.settings = initial_settings(self.node)
        self.settings[objects.HEARTBEAT_TIME] = 0 if self._has_master else _USUAL_HEARTBEAT_MS
        self._guard_toggle = 0

    def _enter(self, state: int, at: float | None = None) -> None:
        if self._state == objects.OPERATIONAL:
            self._left_operational_at = at or time.monotonic()
        elif state == objects.OPERATIONAL:
            self._guarded_at = time.monotonic()
            self.drive.motion.end_lost_warning()
        self._state = state

    @property
    def nmt_state(self) -> int:
        """The life time runs from the moment that guarding is set, even if no request ever
        comes. CiA 301 starts it at the first request, but the card's manual does not say so."""
        with self.drive.lock:
            life = self.settings[objects.GUARD_TIME] * self.settings[objects.LIFE_FACTOR] / 1000
            ends_at = self._guarded_at + life
            if life and self._state == objects.OPERATIONAL and time.monotonic() > ends_at:
                self._enter(objects.PRE_OPERATIONAL, ends_at)
            return self._state

    def _lost_since(self) -> float | None:
        return None if self.nmt_state == objects.OPERATIONAL else self._left_operational_at

    def answer_guarding(self) -> Frame:
        state, toggle = self.nmt_state, self._guard_toggle
        self._guarded_at, self._guard_toggle = time.monotonic(), toggle ^ 0x80
        return objects.HEARTBEAT + self.node, bytes([state | toggle])

    def run_nmt_command(self, command: int, node: int) -> None:
        """An NMT command from a master."""
        if node not in (0, self.node):
            return
        with self.drive.lock:
            self.drive.motion.advance()  # a lost command may be due from before this
            self._has_master = True
            self._enter(_NMT_COMMANDS.get(command, self.nmt_state))
            if command in _NMT_RESETS:
                self._restart()

    def due_frames(self) -> list[Frame]:
        """The frames that are due from the card now."""
        if self.drive.card_is_restarting:
            return []
        self._take_settings()
        if self._lost_since() is not None:
            with self.drive.lock:
                self.drive.motion.advance()
        frames = []
        if self._booting:
            self._booting = False
            frames.append((objects.HEARTBEAT + self.node, bytes([objects.BOOT_UP])))
        if (code := fault_code(self.drive, "canopen")) != self._reported:
            self._reported = code
            self._errors.extendleft([code] if code else [])
            emergency = struct.pack("<HB5x", code, self._error_register())
            frames.append((objects.EMERGENCY + self.node, emergency))
        period = self.settings[objects.HEARTBEAT_TIME] / 1000
        if period and time.monotonic() >= self._beat_at:
            self._beat_at = time.monotonic() + period
            frames.append((objects.HEARTBEAT + self.node, bytes([self.nmt_state])))
        return frames

    @property
    def listening(self) -> bool:
        return not self.drive.card_is_restarting and self.nmt_state != objects.STOPPED

    def answer(self, request: bytes) -> bytes:
        """The reply to an SDO request. A client's abort gets none."""
        kind, entry = request[0] & 0xE0, ObjectAddress(*struct.unpack_from("<HB", request, 1))
        unsent, self._unsent = self._unsent, b""
        try:
            if kind == _UPLOAD:
                return self._start_upload(request, self._value(entry))
            if kind == _SEGMENT and unsent:
                return self._segment(request[0] & 0x10, unsent)
            if kind == _DOWNLOAD and request[0] & 0x02:
                length = 4 - (request[0] >> 2 & 3) if request[0] & 0x01 else None
                self._store(entry, request[4:], length)
                return b"\x60" + request[1:4] + bytes(4)
        except _Abort as error:
            return abort(request, error.code)
        except Refusal as refusal:
            protected = _WRONG_STATE if self.drive.running or entry.number == 0x4002 else _READ_ONLY
            return abort(request, _ABORTS.get(refusal.reason, protected))
        return b"" if kind == _ABORT else abort(request, _UNEXPECTED)

    def _start_upload(self, request: bytes, value: bytes) -> bytes:
        if len(value) <= 4:
            return bytes([0x43 | (4 - len(value)) << 2]) + request[1:4] + value.ljust(4, b"\0")
        self._unsent, self._toggle = value, 0
        return b"\x41" + request[1:4] + len(value).to_bytes(4, "little")

    def _segment(self, toggle: int, unsent: bytes) -> bytes:
        if toggle != self._toggle:
            raise _Abort(_TOGGLE)
        part, self._unsent, self._toggle = unsent[:7], unsent[7:], toggle ^ 0x10
        return bytes([toggle | (7 - len(part)) << 1 | (not self._unsent)]) + part.ljust(7, b"\0")

    def _value(self, entry: ObjectAddress) -> bytes:
        if (address := _address(entry)) is not None:
            return struct.pack("<H", *self.drive.read(address, 1, Port.CARD))
        if entry in CYCLIC_OBJECTS.values():
            return struct.pack("<H", self.process.read(entry))
        if entry in self.settings:
            return self.settings[entry].to_bytes(entry.width, "little")
        values = {
            objects.DEVICE_TYPE: struct.pack("<L", 0x00010192),
            objects.ERROR_REGISTER: bytes([self._error_register()]),
            objects.ERROR_COUNT: bytes([len(self._errors)]),
            objects.DEVICE_NAME: self.name.encode(),
            objects.HARDWARE_VERSION: b"CANopen 1.00",
            objects.SOFTWARE_VERSION: f"Version {self.drive.options.card_version}".encode(),
            _STORE: struct.pack("<L", not self.drive.running),
            objects.ERROR_CODE: struct.pack("<H", fault_code(self.drive, "canopen")),
        }
        for sub, code in enumerate(self._errors, 1):
            values[objects.ERROR_COUNT._replace(sub=sub)] = struct.pack("<L", code)
        if entry not in values:
            raise _Abort(_NO_OBJECT)
        return values[entry]

    def _store(self, entry: ObjectAddress, data: bytes, length: int | None) -> None:
        address = _address(entry)
        if length not in (None, 2 if address else len(self._value(entry))):
            raise _Abort(_WRONG_LENGTH)
        word = int.from_bytes(data[:2], "little")
        if address:
            self.drive.write(address, word, Port.CARD)
        elif entry == _STORE:
            if data != b"save":
                raise _Abort(NOT_STORED)
            for edge in (0, 1):
                self.drive.write(_SAVE_ADDRESS, edge, Port.CARD)
        elif entry in self.settings:
            self._change_setting(entry, int.from_bytes(data[: entry.width], "little"))
        elif self.process.takes(entry):
            self.process.write(entry, word)
        elif entry == objects.ERROR_COUNT and not data[0]:
            self._errors.clear()
        else:
            self._value(entry)
            raise _Abort(_READ_ONLY)

    def _change_setting(self, entry: ObjectAddress, value: int) -> None:
        check_setting(self.settings, entry, value)
        if entry in (objects.GUARD_TIME, objects.LIFE_FACTOR):
            self._guarded_at = time.monotonic()
        self.settings[entry] = value

    def _error_register(self) -> int:
        return self._reported and 0x01 | _ERROR_BITS.get(self._reported >> 12, 0)


def _address(entry: ObjectAddress) -> int | None:
    if entry.number in _GROUPS and entry.sub:
        return keypad_address(_GROUPS[entry.number], entry.sub)
    area = AREAS.get(entry.number, range(0))
    return area[entry.sub - 1] if 1 <= entry.sub <= len(area) else None
