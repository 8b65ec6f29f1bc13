"""The simulator's end of EtherNet/IP: sessions, and unconnected Get and Set requests.

TCP lets no stray byte through, so three faults take another form here: `corrupt` cuts the reply
short, `noise` puts no-operation packets around it, and `echo` first repeats the previous reply."""

import itertools
import struct
from collections import deque
from weakref import WeakKeyDictionary

from keypad_tui.drives.ls.enip import cyclic
from keypad_tui.drives.ls.enip.objects import INVERTER, KEYPAD, LS_ELECTRIC, MONITORS
from keypad_tui.drives.ls.groups import GROUP_NUMBERS, keypad_address
from keypad_tui.links.enip import objects
from keypad_tui.links.enip.objects import GET, SET, Path
from keypad_tui.links.enip.session import (
    HEADER,
    NOP,
    REGISTER,
    REPLY_BIT,
    SEND_RR_DATA,
    UNCONNECTED_DATA,
    UNKNOWN_SESSION,
    UNREGISTER,
    unconnected_message,
)
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.faults import Fault, HangUp, Send
from keypad_tui.sim.ls.card_signs import fault_code, run_signs
from keypad_tui.sim.ls.drive import SimulatedIs7

# The manual names no status code. These are the ones that CIP suggests.
_BUSY, _BAD_PATH, _NO_OBJECT, _NO_SERVICE, _NOT_SETTABLE = 0x02, 0x04, 0x05, 0x08, 0x0E
_WRONG_STATE, _TOO_LITTLE, _NO_ATTRIBUTE, _TOO_MUCH = 0x10, 0x13, 0x14, 0x15
_STATUSES = {Reason.ABSENT: _NO_ATTRIBUTE, Reason.RANGE: 0x09, Reason.BUSY: _BUSY}
_UNKNOWN_COMMAND = 0x01
_NO_IO_CONNECTION = 0x0030
_MONITORS = {path: address for address, path in MONITORS.items()}
_next_serials = itertools.count(0x29000022)
# A drive that is served again has the same card, or a client would take it for another drive.
_serials: WeakKeyDictionary[SimulatedDrive, int] = WeakKeyDictionary()


class EthernetCard:
    def __init__(self, drive: SimulatedDrive) -> None:
        assert isinstance(drive, SimulatedIs7)
        self.drive = drive
        self._resetting = False
        self.identity = {
            objects.VENDOR: struct.pack("<H", LS_ELECTRIC),
            objects.DEVICE_TYPE: struct.pack("<H", INVERTER),
            objects.PRODUCT: struct.pack("<H", 100),
            objects.REVISION: b"\x01\x01",
            objects.SERIAL: struct.pack("<L", _serials.setdefault(drive, next(_next_serials))),
            objects.PRODUCT_NAME: b"\x04CENT",
        }
        self.sessions: set[int] = set()
        self.packets: deque[bytes] = deque(maxlen=10_000)  # all that clients have sent
        self.handles = itertools.count(1)

    def answer(self, request: bytes) -> tuple[int, bytes]:
        """The status and the data for a CIP request."""
        service, end = request[0], 2 + 2 * request[1]
        if service not in (GET, SET):
            return _NO_SERVICE, b""
        if (path := _parse_path(request[2:end])) is None:
            return _BAD_PATH, b""
        try:
            if path.class_code == KEYPAD:
                return self._parameter(service, path, request[end:])
            if (service, path) == (SET, objects.FAULT_RESET):
                return self._reset_trip(request[end:])
            values = self._identity() if path.class_code == objects.IDENTITY else self._state()
        except Refusal as refusal:
            protected = _WRONG_STATE if self.drive.running else _NOT_SETTABLE
            return _STATUSES.get(refusal.reason, protected), b""
        if path not in values:
            return _NO_ATTRIBUTE if path[:2] in {p[:2] for p in values} else _NO_OBJECT, b""
        return (0, values[path]) if service == GET else (_NOT_SETTABLE, b"")

    def _identity(self) -> dict[Path, bytes]:
        signs = run_signs(self.drive)
        trip = objects.HARDWARE_TRIP if self.drive.word("hardware_trips") else objects.OTHER_TRIP
        status = _NO_IO_CONNECTION | (trip if signs.tripped else 0)
        status |= objects.WARNING if self.drive.word("warnings") else 0
        return self.identity | {objects.DEVICE_STATUS: struct.pack("<H", status)}

    def _reset_trip(self, data: bytes) -> tuple[int, bytes]:
        if len(data) != 1:
            return _TOO_MUCH if data else _TOO_LITTLE, b""
        with self.drive.lock:
            if data[0] and not self._resetting:
                self.drive.motion.clear_trips()
                self.drive.advance()
        self._resetting = bool(data[0])
        return 0, b""

    def _parameter(self, service: int, path: Path, data: bytes) -> tuple[int, bytes]:
        if path.instance not in GROUP_NUMBERS:
            return _NO_OBJECT, b""
        if not 1 <= path.attribute <= 0xFF:
            return _NO_ATTRIBUTE, b""
        address = keypad_address(path.instance, path.attribute)
        if service == GET:
            return 0, struct.pack("<H", *self.drive.read(address, 1, Port.CARD))
        if len(data) != 2:
            return _TOO_MUCH if len(data) > 2 else _TOO_LITTLE, b""
        self.drive.write(address, int.from_bytes(data, "little"), Port.CARD)
        return 0, b""

    def _state(self) -> dict[Path, bytes]:
        drive = self.drive
        words = {path: drive.read(address, 1, Port.CARD)[0] for path, address in _MONITORS.items()}
        words[objects.FAULT_CODE] = fault_code(drive, "enip")
        signs = run_signs(drive)
        words[cyclic.HZ_REFERENCE] = hundredths = drive.word("link_setpoint")
        words[objects.SPEED_REFERENCE] = round(1.2 * hundredths / max(drive.word("poles"), 2))
        sent = drive.process_data.words
        command = sent.get("cip_command") or sent.get("cip_basic_command", 0)
        state = objects.STOPPING if signs.decelerating else objects.ENABLED
        if signs.moving and signs.tripped:
            state = objects.FAULT_STOP
        if not signs.moving:
            state = objects.TRIPPED if signs.tripped else objects.READY
        flags = {
            objects.DRIVE_STATE: state,
            objects.FORWARD: signs.forward,
            objects.REVERSE: signs.reverse,
            objects.FAULTED: signs.tripped,
            objects.FAULT_RESET: self._resetting,
            objects.RUN_FORWARD: command & 1,
            objects.RUN_REVERSE: command >> 1 & 1,
            objects.IS_READY: not signs.tripped,
            objects.AT_SPEED: signs.at_speed,
            objects.CONTROL_FROM_NET: drive.holds("commanded_by_card"),
            objects.REFERENCE_FROM_NET: drive.holds("speed_from_card"),
        }
        return {path: struct.pack("<H", word) for path, word in words.items()} | {
            path: bytes([flag]) for path, flag in flags.items()
        }


def _parse_path(data: bytes) -> Path | None:
    """Class, instance and attribute, each as a segment of 8 or 16 bits."""
    numbers = []
    for segment in (0x20, 0x24, 0x30):
        if len(data) < 2 or data[0] & ~1 != segment:
            return None
        wide = data[0] & 1
        numbers.append(int.from_bytes(data[2:4], "little") if wide else data[1])
        data = data[4 if wide else 2 :]
    return None if data else Path(*numbers)


class EnipResponder:
    """One connection to the card."""

    def __init__(self, card: EthernetCard) -> None:
        self.card = card
        self._heard = b""
        self._last_reply = b""

    def feed(self, data: bytes, send: Send) -> None:
        self._heard += data
        while len(self._heard) >= HEADER.size:
            size = HEADER.size + HEADER.unpack_from(self._heard)[1]
            if len(self._heard) < size:
                return
            packet, self._heard = self._heard[:size], self._heard[size:]
            self._serve(packet, send)

    def _serve(self, packet: bytes, send: Send) -> None:
        card, body = self.card, packet[HEADER.size :]
        card.packets.append(packet)
        command, _, session, _, context, _ = HEADER.unpack_from(packet)
        if command == UNREGISTER:
            card.sessions.discard(session)
            raise HangUp
        if command == REGISTER:
            card.sessions.add(session := next(card.handles))
            send(HEADER.pack(command, len(body), session, 0, context, 0) + body)
        elif command == SEND_RR_DATA and session in card.sessions:
            self._serve_request(unconnected_message(body), session, context, send)
        elif command != NOP:
            status = UNKNOWN_SESSION if command == SEND_RR_DATA else _UNKNOWN_COMMAND
            send(HEADER.pack(command, 0, session, status, context, 0))

    def _serve_request(self, request: bytes, session: int, context: bytes, send: Send) -> None:
        if len(request) < 2:
            raise HangUp
        faults = self.card.drive.faults
        drawn = faults.draw(is_write=request[0] == SET)
        if Fault.ECHO in drawn:
            send(self._last_reply)
        if not self.card.drive.request_arrives(drawn):
            return
        status, data = self._answer(request, drawn)
        other_data = bytes(byte ^ 0x15 for byte in data)
        if Fault.FOREIGN in drawn:
            send(_reply(request, status, other_data, session + 1000, context))
        if Fault.SECOND_CLIENT in drawn:
            send(_reply(request, status, other_data, session, b"a logger"))
        self._last_reply = reply = _reply(request, status, data, session, context)
        if Fault.NOISE in drawn:
            idle = HEADER.pack(NOP, 3, 0, 0, bytes(8), 0) + faults.random.randbytes(3)
            reply = idle + reply + idle
        faults.deliver(drawn - {Fault.NOISE}, reply, send, damage=lambda whole: send(whole[:30]))

    def _answer(self, request: bytes, drawn: set[Fault]) -> tuple[int, bytes]:
        if Fault.BUSY in drawn:
            return _BUSY, b""
        if Fault.REFUSE in drawn:
            return _WRONG_STATE, b""
        # Only a class 1 connection is watched, and that is the PLC's.
        with self.card.drive.motion.unwatched():
            status, data = self.card.answer(request)
        return status, data[:-1] if Fault.SHORT in drawn else data


def _reply(request: bytes, status: int, data: bytes, session: int, context: bytes) -> bytes:
    message = bytes([request[0] | REPLY_BIT, 0, status, 0]) + data
    body = struct.pack("<LHH4xHH", 0, 0, 2, UNCONNECTED_DATA, len(message)) + message
    return HEADER.pack(SEND_RR_DATA, len(body), session, 0, context, 0) + body
