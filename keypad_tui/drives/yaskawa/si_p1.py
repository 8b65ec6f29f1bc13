"""A Yaskawa drive's registers through the parameter channel of the SI-P1."""

import struct
from typing import NamedTuple

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.profibus.link import ProfibusLink, set_bits
from keypad_tui.links.profibus.master import Master
from keypad_tui.links.retries import Busy
from keypad_tui.model.errors import Absent, Garbled, OutOfRange, Refused

IDLE, READ, WRITE, FAILED = 0x00, 0x03, 0x10, 0x80
TOGGLE, PROGRESS = 0x80, 0x60
SENT, WAITING, DONE = 0x20, 0x40, 0x60
BAD_FUNCTION, BAD_ADDRESS, BAD_COUNT, BAD_VALUE, CANNOT_WRITE = 0x01, 0x02, 0x03, 0x21, 0x22

_ERRORS: dict[int, tuple[type[Refused], str]] = {
    BAD_FUNCTION: (Refused, "the card does not know this function"),
    BAD_ADDRESS: (Absent, "the drive has no such register, or the card does not pass its address"),
    BAD_COUNT: (OutOfRange, "the card does not take this many words"),
    BAD_VALUE: (OutOfRange, "the value is outside the drive's limits"),
    CANNOT_WRITE: (Refused, "it is read-only, or the drive is running, storing or low on voltage"),
    # The drive's serial port has these two. The card's manual reports both as 22h.
    0x23: (Refused, "the drive is low on voltage"),
    0x24: (Refused, "the drive is busy with its parameters"),
}
_STATUS_BITS = {
    0: "running", 1: "zero speed", 2: "reverse", 3: "reset", 4: "at speed", 5: "ready",
    6: "alarm", 7: "fault", 8: "setting error (OPE)", 9: "restarting", 10: "local/remote",
    11: "output 1", 12: "output 2", 13: "output 3",
}  # fmt: skip
_CYCLES_TO_FOLLOW = 4
FAULT_RESET = 0x0200
_FAULT = 0x80


class Layout(NamedTuple):
    """Where a module keeps its message. The handshake is its last byte: the manual's bytes 12
    and 32 lie outside the data."""

    size: int
    start: int
    words: int


LAYOUTS = {layout.size: layout for layout in (Layout(12, 4, 1), Layout(32, 16, 4))}


class Message(NamedTuple):
    function: int = IDLE
    address: int = 0
    byte_count: int = 0
    words: tuple[int, ...] = ()

    @classmethod
    def decode(cls, data: bytes) -> "Message":
        layout = LAYOUTS[len(data)]
        function, address, count, *words = struct.unpack_from(
            f">BHB{layout.words}H", data, layout.start
        )
        return cls(function, address, count, tuple(words))

    def encode(self, layout: Layout, handshake: int) -> bytes:
        """The whole cyclic data, with every process word zero."""
        message = struct.pack(f">BHB{len(self.words)}H", *self[:3], *self.words)
        return (bytes(layout.start) + message).ljust(layout.size - 1, b"\0") + bytes([handshake])


def _describe(inputs: bytes) -> str:
    state = {0: "idle", SENT: "sent to the drive", WAITING: "waiting", DONE: "done"}
    handshake = f"handshake {inputs[-1] >> 7}, {state[inputs[-1] & PROGRESS]}"
    answer = Message.decode(inputs)
    if inputs[-1] & PROGRESS != DONE or answer.function == IDLE:
        return handshake
    if answer.function & FAILED:
        return f"{handshake}: error {answer.words[0] & 0xFF:02X}h"
    words = " ".join(map(str, answer.words[: answer.byte_count // 2]))
    return f"{handshake}: {answer.address:04X}h " + (
        f"is {words}" if answer.function == READ else "written"
    )


class SiP1Link(ProfibusLink):
    resets_trips = True

    def __init__(self, address: DriveAddress, master: Master) -> None:
        super().__init__(address, master)
        self.layout = LAYOUTS[master.module.size]
        self.max_words = self.layout.words
        self._in_step_at = 0
        master.bus.describe_inputs = _describe

    def _read(self, address: int, count: int) -> list[int]:
        answer = self._ask(Message(READ, address, 2 * count), f"read {count} at {address:04X}h")
        return list(answer.words[:count])

    def _write(self, address: int, word: int) -> None:
        self._ask(Message(WRITE, address, 2, (word,)), f"write {address:04X}h = {word}")

    def reset_trip(self) -> None:
        """The manual is unclear on the byte order, and the reset word the other way round would
        run the motor in reverse. So the fault bit of the status word must prove the order."""

        def reset() -> None:
            high, low = self.master.cycle(self.master.resting, "Data_Exchange")[:2]
            if high & _FAULT or not low & _FAULT:
                raise Refused("the status word does not show which byte holds the reset bit")
            self.master.pulse(0, [FAULT_RESET], "reset the trip")

        self._in_turn(reset, restart=False)

    def _card_details(self) -> dict[str, str]:
        inputs = self.master.cycle(self.master.resting, "Data_Exchange")
        return {"Status word": set_bits(int.from_bytes(inputs[:2]), _STATUS_BITS)}

    def _ask(self, request: Message, meaning: str) -> Message:
        master = self.master
        if self._in_step_at != master.starts:
            self._synchronise()
        self._in_step_at = 0
        # The module is consistent only word by word, so the request goes a cycle ahead.
        toggle = master.resting[-1]
        master.cycle(request.encode(self.layout, toggle), f"load: {meaning}")
        toggle ^= TOGGLE
        master.resting = Message().encode(self.layout, toggle)
        outputs = request.encode(self.layout, toggle)
        for poll in master.polls():
            inputs = master.cycle(outputs, "wait" if poll else "toggle the handshake")
            # Bit 7 echoes while the data is still that of the request before.
            if inputs[-1] & (TOGGLE | PROGRESS) == toggle | DONE:
                break
        answer = Message.decode(inputs)
        if answer.function != request.function | FAILED and answer[:3] != request[:3]:
            raise Garbled(
                f"The SI-P1 answers another request than the one sent ({meaning}). "
                "Check that the card is fully plugged in, and try again."
            )
        self._in_step_at = master.starts
        if answer.function & FAILED:
            code = answer.words[0] & 0xFF
            kind, text = _ERRORS.get(code, (Refused, "the card gives an unknown error"))
            # A drive that is storing may refuse even a read, of a register that it has.
            if request.function == READ and code >= CANNOT_WRITE:
                kind, text = Busy, "the drive is busy"
            raise kind(f"{text} (SI-P1 error {code:02X}h)")
        return answer

    def _synchronise(self) -> None:
        """Match bit 7 to the card's, with no request loaded, and let any old request finish."""
        master = self.master
        agreed = differed = 0
        for _ in master.polls():
            handshake = master.cycle(master.resting, "match the handshake")[-1]
            if handshake & TOGGLE == master.resting[-1]:
                agreed, differed = agreed + 1, 0
            else:
                agreed, differed = 0, differed + 1
            # The inputs lag, so one look proves nothing, and following at once would oscillate.
            if agreed >= 2 and handshake & PROGRESS not in (SENT, WAITING):
                return
            if differed >= _CYCLES_TO_FOLLOW:
                master.resting = Message().encode(self.layout, handshake & TOGGLE)
