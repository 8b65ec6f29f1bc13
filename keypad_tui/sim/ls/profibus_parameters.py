"""What the simulated iS7 card's two channels reach: the drive's words, and the card's own."""

from keypad_tui.drives.ls.profibus.card import IS7
from keypad_tui.drives.ls.profibus.details import (
    FAULTS_PER_SITUATION,
    PROFIDRIVE_PROFILE,
    SITUATIONS,
    TRIP_WORDS,
    WARNING_WORD,
)
from keypad_tui.drives.ls.profibus.link import swap_bytes
from keypad_tui.links.profibus import profidrive
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.ls.drive import SimulatedIs7

_CODES = {
    Reason.ABSENT: profidrive.NO_SUCH_PARAMETER,
    Reason.RANGE: profidrive.OUT_OF_LIMITS,
    Reason.PROTECTED: profidrive.READ_ONLY,
}
_CLEAR_FAULTS = 972
_ACKNOWLEDGE, _CONTROL_BY_PLC = 0x0080, 0x0400
_BUFFER = FAULTS_PER_SITUATION * SITUATIONS


class Failure(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


class Is7Parameters:
    def __init__(self, drive: SimulatedDrive) -> None:
        assert isinstance(drive, SimulatedIs7)
        self.drive = drive
        self._clearing = 0
        self.control_word = 0
        self._fault_count = 0
        self._active: list[int] = []
        self._earlier: list[int] = []

    def in_order(self, word: int) -> int:
        return swap_bytes(word) if self.drive.word("byte_swap") else word

    def read(self, number: int, subindex: int) -> int:
        if own := self._own().get(number) if number > 0xFF else None:
            if subindex >= len(own):
                raise Failure(profidrive.NO_SUCH_SUBINDEX)
            return self.in_order(own[subindex])
        try:
            return self.in_order(self.drive.read(_address(number, subindex), 1, Port.CARD)[0])
        except Refusal as refusal:
            raise _failure(refusal) from None

    def write(self, number: int, subindex: int, word: int) -> None:
        if number == _CLEAR_FAULTS:
            if self.in_order(word) == 1 and not self._clearing:
                self._fault_count, self._earlier = 0, []
            self._clearing = self.in_order(word)
        elif number in profidrive.CARD_NUMBERS:
            raise Failure(profidrive.READ_ONLY)
        else:
            try:
                self.drive.write(_address(number, subindex), self.in_order(word), Port.CARD)
            except Refusal as refusal:
                raise _failure(refusal) from None

    def take_control(self, word: int) -> None:
        if word & _CONTROL_BY_PLC and word & ~self.control_word & _ACKNOWLEDGE:
            self.drive.motion.clear_trips()
            self.drive.advance()
        self.control_word = word

    def follow_trips(self) -> None:
        bits = sum(self.drive.ram[code] << 16 * index for index, code in enumerate(TRIP_WORDS))
        active = [bit + 1 for bit in range(bits.bit_length()) if bits >> bit & 1]
        self._fault_count += len(set(active) - set(self._active))
        if self._active and not active:
            self._earlier = (self._situation() + self._earlier)[:_BUFFER]
        self._active = active

    def _situation(self) -> list[int]:
        return (self._active + [0] * FAULTS_PER_SITUATION)[:FAULTS_PER_SITUATION]

    @property
    def status_word(self) -> int:
        """ZSW1. The simulated card shows the control word's bits, and obeys only the reset."""
        control, tripped = self.control_word, bool(self._active)
        flags = {
            0: not tripped,
            1: control & 0x0001,
            2: control & 0x0008,
            3: tripped,
            4: control & 0x0002,
            5: control & 0x0004,
            6: control & 0x0006 != 0x0006,
            7: self.drive.ram[WARNING_WORD],
            9: control & 0x0400,
        }
        return sum(bool(flag) << bit for bit, flag in flags.items())

    def _own(self) -> dict[int, list[int]]:
        self.follow_trips()
        drive = self.drive
        major, minor = divmod(drive.word("card_version"), 100)
        return {
            918: [drive.active[drive.roles["card_station"]]],
            922: [drive.word("telegram")],
            930: [PROFIDRIVE_PROFILE],
            944: [self._fault_count & 0xFFFF],
            947: (self._situation() + self._earlier + [0] * _BUFFER)[:_BUFFER],
            953: [drive.ram[WARNING_WORD]],
            963: [drive.word("card_rate")],
            # The date is the manual's example.
            964: [0x0351, 1, (major << 8 | minor) & 0xFFFF, 0x07E5, 0x0C19, 1, IS7.ident],
            965: [0x0328],
            967: [self.control_word],
            968: [self.status_word],
            _CLEAR_FAULTS: [self._clearing],
        }


def _address(number: int, subindex: int) -> int:
    if max(number, subindex) > 0xFF:
        raise Failure(profidrive.NO_SUCH_PARAMETER)
    return number << 8 | subindex


def _failure(refusal: Refusal) -> Failure:
    return Failure(_CODES.get(refusal.reason, profidrive.WRONG_STATE))
