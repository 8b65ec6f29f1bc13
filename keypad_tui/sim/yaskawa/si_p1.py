"""Yaskawa's SI-P1: a parameter channel whose handshake runs ahead of its data."""

import struct
import time

from keypad_tui.drives.yaskawa import si_p1
from keypad_tui.drives.yaskawa.si_p1 import LAYOUTS, Message
from keypad_tui.drives.yaskawa.si_p1_card import SI_P1
from keypad_tui.links.profibus.frames import Frame
from keypad_tui.links.profibus.services import Status
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import Refusal
from keypad_tui.sim.profibus.slave import Slave

_COMMAND, _REFERENCE = 0x0001, 0x0002
_OPTION_CARD = 3
_HIGHEST_ADDRESS = 0x0600
_COUNTER_PERIOD = 0.064


class SiP1Slave(Slave):
    card = SI_P1

    def reset(self, fault: Status | None = None) -> None:
        super().reset(fault)
        self._toggle = self._progress = 0
        self._answer = Message()
        self._next_answer: Message | None = None

    def accepts(self, configuration: bytes) -> bool:
        return any(configuration == module.configuration for module in SI_P1.modules)

    def new_request(self, frame: Frame) -> str:
        if frame.to_sap is not None or len(frame.data) not in LAYOUTS:
            return ""
        if frame.data[-1] & si_p1.TOGGLE == self._toggle:
            return ""
        kinds = {si_p1.READ: "read", si_p1.WRITE: "write"}
        return kinds.get(Message.decode(frame.data).function, "")

    def exchange(self, outputs: bytes) -> bytes:
        status = self._exchange_process_words(outputs)
        if (layout := LAYOUTS.get(len(outputs))) is None:
            return status.ljust(len(outputs), b"\0")
        counter = int(time.monotonic() / _COUNTER_PERIOD) % 16
        inputs = self._answer.encode(layout, self._toggle | self._progress | counter << 1)
        if self._next_answer is not None:
            self._advance(self._next_answer)
        elif outputs[-1] & si_p1.TOGGLE != self._toggle:
            self._toggle, self._progress = self._toggle ^ si_p1.TOGGLE, 0
            request = Message.decode(outputs)
            if request.function != si_p1.IDLE:
                self.begin_request()
                self._next_answer = self._serve_request(request)
        return status + inputs[len(status) :]

    def _exchange_process_words(self, outputs: bytes) -> bytes:
        """Only the first two each way: command and reference, status and frequency."""
        drive = self.drive
        command, reference = struct.unpack_from(">2H", outputs)
        drive.write_word(_COMMAND, command, Port.CARD)
        if drive.ram["b1-01"] == _OPTION_CARD:
            drive.write_word(_REFERENCE, reference, Port.CARD)
        return struct.pack(">2H", drive.ram["U1-12"], drive.ram["U1-02"])

    def _advance(self, answer: Message) -> None:
        """One step a cycle, so that a master meets each state of the handshake."""
        if self._progress != si_p1.WAITING:
            self._progress += si_p1.SENT
        elif not self.still_working():
            self._progress, self._answer, self._next_answer = si_p1.DONE, answer, None

    def _serve_request(self, request: Message) -> Message:
        def error(code: int) -> Message:
            return Message(request.function | si_p1.FAILED, 0, 2, (code,))

        count, odd = divmod(request.byte_count, 2)
        if request.function not in (si_p1.READ, si_p1.WRITE):
            return error(si_p1.BAD_FUNCTION)
        if self.refusing:
            return error(si_p1.CANNOT_WRITE)
        if odd or not 1 <= count <= len(request.words):
            return error(si_p1.BAD_COUNT)
        # The manual gives this limit, and yet an error for ENTER, which lies above it.
        if request.address > _HIGHEST_ADDRESS and self.drive.options.refuse == "save":
            return error(si_p1.BAD_ADDRESS)
        try:
            if request.function == si_p1.READ:
                words = self.drive.read(request.address, count, Port.CARD)
                return request._replace(words=tuple(words))
            for index, word in enumerate(request.words[:count]):
                self.drive.write(request.address + index, word, Port.CARD)
        except Refusal as refusal:
            return error(self.drive.modbus_exception(refusal.reason, Port.CARD))
        return request._replace(words=())
