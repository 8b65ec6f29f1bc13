"""The iS7's PROFIBUS card: PKW and DP-V1 from V3.00, and plain I/O up to V2.01."""

import math
import struct

from keypad_tui.drives.ls.profibus.card import IS7
from keypad_tui.drives.ls.profibus.details import TRIP_WORDS
from keypad_tui.links.profibus import dpv1, identification, pkw, profidrive
from keypad_tui.links.profibus.frames import Frame
from keypad_tui.links.profibus.pkw import Pkw
from keypad_tui.links.profibus.services import DPV1_ENABLE, Sap, Status, data_sizes
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.ls.profibus_parameters import Failure, Is7Parameters
from keypad_tui.sim.profibus.slave import Slave

_LAST_OLD_VERSION = 201
_MODULES = {module.configuration: module for module in IS7.modules}
_RATE_CODES = {9600: 0, 19200: 1, 93750: 2, 187500: 3, 500_000: 4, 1_500_000: 6, 45450: 11}
_WRITES = (pkw.WRITE, pkw.WRITE_ARRAY)
_ARRAYS = (pkw.READ_ARRAY, pkw.WRITE_ARRAY)


class Is7Slave(Slave):
    card = IS7

    def __init__(self, drive: SimulatedDrive, switches: int) -> None:
        self.parameters = Is7Parameters(drive)
        super().__init__(drive, switches)
        if self.is_old:
            counts = ((0x50, self._count("status_count")), (0x60, self._count("control_count")))
            self.configuration = bytes(kind + count - 1 for kind, count in counts if count)

    @property
    def is_old(self) -> bool:
        return self.drive.word("card_version") <= _LAST_OLD_VERSION

    @property
    def _has_pkw(self) -> bool:
        return not self.is_old and _MODULES[self.configuration].has_channel

    def reset(self, fault: Status | None = None) -> None:
        super().reset(fault)
        self.parameters.drive.motion.master_left()
        self._request = self._answer = Pkw()
        self._next_answer: Pkw | None = None
        self._record_answer = self._response = b""
        self._called = False

    def accepts(self, configuration: bytes) -> bool:
        if not self.is_old:
            return configuration in _MODULES
        sizes = 2 * self._count("control_count"), 2 * self._count("status_count")
        return data_sizes(configuration) == sizes

    def _count(self, role: str) -> int:
        return self.drive.active[self.drive.roles[role]]

    def started(self) -> None:
        self.parameters.drive.motion.silence_limits[Port.CARD] = self._watchdog or math.inf
        if self.is_old:
            return
        module = _MODULES[self.configuration]
        words = (module.size - (pkw.SIZE if module.has_channel else 0)) // 2
        counts = self.drive.by_role(status_count=words, control_count=words)
        self.drive.active |= counts
        self.drive.ram.update(counts)
        telegram, rate = 100 + int(module.name[-1]), _RATE_CODES.get(self.baud or 0, 255)
        self.drive.ram.update(self.drive.by_role(telegram=telegram, card_profile=1, card_rate=rate))

    def extended_diagnosis(self) -> bytes:
        # The manual names the card's diagnoses but not their bits, so this block is made up.
        return bytes([2, 1]) if any(self.drive.ram[code] for code in TRIP_WORDS) else b""

    def new_request(self, frame: Frame) -> str:
        if frame.to_sap == Sap.DPV1 and frame.data[:1] == bytes([dpv1.WRITE_RECORD]):
            return "write" if frame.data[5:6] == bytes([dpv1.CHANGE]) else "read"
        if frame.to_sap is None and len(frame.data) >= pkw.SIZE and self._has_pkw:
            request = Pkw.decode(frame.data)
            if request.label != pkw.NO_TASK and request != self._request:
                return "write" if request.label in _WRITES else "read"
        return ""

    def exchange(self, outputs: bytes) -> bytes:
        size = data_sizes(self.configuration)[1]
        if self.is_old:
            return bytes(size)
        parameters = self.parameters
        channel = self._exchange_pkw(Pkw.decode(outputs)).encode() if self._has_pkw else b""
        parameters.follow_trips()
        parameters.take_control(parameters.in_order(int.from_bytes(outputs[len(channel) :][:2])))
        top = max(self.drive.word("max_frequency"), 1)
        speed = min(0x4000 * self.drive.word("frequency") // top, 0x7FFF)
        words = map(parameters.in_order, (parameters.status_word, speed))
        return (channel + struct.pack(">2H", *words)).ljust(size, b"\0")

    def _exchange_pkw(self, request: Pkw) -> Pkw:
        """As on a real slave, the inputs are laid out before the outputs are looked at."""
        if self._next_answer is not None and not self.still_working():
            answer = self._answer = self._next_answer
            self._next_answer = None
            self.answer_taken()
        else:
            answer = self._answer
        if request != self._request and self.exchanging:
            self._request = request
            self._next_answer = Pkw() if request.label == pkw.NO_TASK else self._serve_pkw(request)
        return answer

    def _serve_pkw(self, request: Pkw) -> Pkw:
        self.begin_request()
        label = pkw.ARRAY_WORD if request.label in _ARRAYS else pkw.WORD
        place = request.number, request.ind >> 8
        try:
            if self.refusing:
                raise Failure(profidrive.WRONG_STATE)
            if request.label in _WRITES:
                with self.serving():
                    self.parameters.write(*place, request.value)
                return request._replace(label=label)
            if request.label not in (pkw.READ, pkw.READ_ARRAY):
                raise Failure(profidrive.BAD_FORMAT)
            return request._replace(label=label, value=self.parameters.read(*place))
        except Failure as failure:
            return request._replace(label=pkw.FAILED, value=failure.code)

    def acyclic(self, pdu: bytes) -> bytes | None:
        if self.is_old or not int.from_bytes(self.user_parameters[:1]) & DPV1_ENABLE:
            return None
        if pdu:
            self._record_answer = self._serve_record(pdu)
            return b""
        answer, self._record_answer = self._record_answer, b""
        if answer[:1] == bytes([dpv1.READ_RECORD]):
            self.answer_taken()
        return answer

    def _serve_record(self, pdu: bytes) -> bytes:
        def error(code: int) -> bytes:
            return bytes([pdu[0] | dpv1.FAILED, 0x80, code, 0])

        if len(pdu) < 4 or pdu[0] not in (dpv1.READ_RECORD, dpv1.WRITE_RECORD):
            return error(0xA9)
        if pdu[2] == dpv1.CALL_INDEX:
            return self._serve_call(pdu) or error(dpv1.BAD_INDEX)
        if (pdu[1], pdu[2]) != (dpv1.SLOT, dpv1.INDEX):
            return error(dpv1.BAD_SLOT if pdu[1] != dpv1.SLOT else dpv1.BAD_INDEX)
        if pdu[0] == dpv1.READ_RECORD:
            if not self._response or self.still_working():
                return error(dpv1.STATE_CONFLICT)
            response, self._response = self._response, b""
            return pdu[:3] + bytes([len(response)]) + response
        request = pdu[4:]
        count = request[3] if len(request) == pdu[3] >= 4 else 0
        if not 1 <= count <= dpv1.MOST_ITEMS or len(request) != 4 + count * (
            10 if request[1] == dpv1.CHANGE else 6
        ):
            return error(dpv1.BAD_LENGTH)
        self.begin_request()
        self._response = self._respond(request, count)
        return pdu[:4]

    def _serve_call(self, pdu: bytes) -> bytes | None:
        """Only I&M0 is served. Its order number and serial number are made up."""
        if pdu[0] == dpv1.WRITE_RECORD:
            self._called = pdu[4:] == identification.CALL
            return pdu[:4] if self._called else None
        major, minor = divmod(self.drive.word("card_version"), 100)
        texts = b"SIMULATED CARD".ljust(20), b"0000000001".ljust(16)
        software = b"V" + bytes([major & 0xFF, *divmod(minor, 10)])
        record = identification.RECORD.pack(0x0351, *texts, 1, software, 0, 0x3A00, 0, 0x0101, 1)
        answer = identification.CALL + record
        return pdu[:3] + bytes([len(answer)]) + answer if self._called else None

    def _respond(self, request: bytes, count: int) -> bytes:
        changing, failed, blocks = request[1] == dpv1.CHANGE, False, b""
        for index in range(count):
            number, subindex = struct.unpack_from(">HH", request, 6 + 6 * index)
            try:
                if self.refusing:
                    raise Failure(profidrive.WRONG_STATE)
                if changing:
                    (word,) = struct.unpack_from(">H", request, 6 + 6 * count + 4 * index)
                    with self.serving():
                        self.parameters.write(number, subindex, word)
                    blocks += bytes([0x40, 0])
                else:
                    word = self.parameters.read(number, subindex)
                    blocks += struct.pack(">BBH", dpv1.UNSIGNED_16, 1, word)
            except Failure as failure:
                failed = True
                blocks += struct.pack(">BBH", dpv1.ERROR, 1, failure.code)
        response_id = request[1] | dpv1.FAILED if failed else request[1]
        header = bytes([request[0], response_id, *request[2:4]])
        return header if changing and not failed else header + blocks
