"""The simulator's end of LS INV 485. It knows the commands R and W, and not the monitor list."""

import re

from keypad_tui.links.lsbus.frames import Frame, intact_frames
from keypad_tui.links.lsbus.messages import ACK, ENQ, NAK, words_in
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.faults import Fault
from keypad_tui.sim.serial_port import LS_INV_485, SerialResponder

_OPERANDS = re.compile(rb"([0-9A-F]{4})([1-8])((?:[0-9A-F]{4})*)")
# The protocol has no code for busy. FE also says that the drive did not take the request.
_CODES = {Reason.ABSENT: b"IA", Reason.RANGE: b"ID", Reason.PROTECTED: b"WM", Reason.BUSY: b"FE"}


def answer(drive: SimulatedDrive, text: bytes) -> bytes:
    """ACK or NAK, the command, and the data."""
    command = text[:1]
    if command not in (b"R", b"W"):
        return NAK + command + b"IF"
    match = _OPERANDS.fullmatch(text[1:])
    if not match or len(match[3]) != (4 * int(match[2]) if command == b"W" else 0):
        return NAK + command + b"FE"
    address = int(match[1], 16) - int(drive.options.offset or 0)
    try:
        if command == b"R":
            return ACK + command + _digits(drive.read(address, int(match[2]), Port.SERIAL))
        words = enumerate(words_in(match[3]), address)
        return ACK + command + _digits([_exchange(drive, at, word) for at, word in words])
    except Refusal as refusal:
        return NAK + command + _CODES[refusal.reason]


def _exchange(drive: SimulatedDrive, address: int, word: int) -> int:
    """Write, and give the old word, as the iG5A does. So a client cannot go by the reply."""
    with drive.lock:
        parameter = drive.profile.by_address.get(address)
        old = drive.ram.get(parameter.code, 0) if parameter else 0
        drive.write(address, word, Port.SERIAL)
        return old


def _digits(words: list[int]) -> bytes:
    return b"".join(b"%04X" % word for word in words)


class LsBusResponder(SerialResponder):
    protocol = LS_INV_485

    def _take_frame(self) -> bytes:
        for frame, (_, end) in intact_frames(self._heard):
            if frame.lead == ENQ:
                self._heard = self._heard[end:]
                return frame.encode()
        return b""

    def _addressee(self, frame: bytes) -> tuple[int, bool]:
        return int(frame[1:3], 16), frame[3:4] == b"W"

    def _answer(self, drive: SimulatedDrive, frame: bytes, drawn: set[Fault]) -> bytes | None:
        if not drive.request_arrives(drawn):
            return None
        text = frame[3:-3]
        if Fault.BUSY in drawn:
            return NAK + text[:1] + _CODES[Reason.BUSY]
        if Fault.REFUSE in drawn:
            return NAK + text[:1] + _CODES[Reason.PROTECTED]
        reply = answer(drive, text)
        return reply[:-2] if Fault.SHORT in drawn and reply.startswith(ACK + b"R") else reply

    def _framed(self, unit: int, reply: bytes) -> bytes:
        return Frame(reply[:1], unit, reply[1:]).encode()

    def _with_other_words(self, reply: bytes) -> bytes:
        if not reply.startswith(ACK + b"R"):
            return reply
        return reply[:2] + _digits([word ^ 0x1515 for word in words_in(reply[2:])])
