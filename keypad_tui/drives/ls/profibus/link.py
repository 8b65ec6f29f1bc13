"""The iS7's drive words through its PROFIBUS card, by PKW or by DP-V1."""

from contextlib import suppress

from keypad_tui.drives.ls.model import MODEL_ADDRESS, is7_code, is_model_code, other_model
from keypad_tui.drives.ls.profibus.card import OLD_IS7_CARD
from keypad_tui.drives.ls.profibus.details import LS_DRIVE_PROFILE, PROFIDRIVE_PROFILE, read_details
from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import CyclicWord
from keypad_tui.links.profibus.dpv1 import Dpv1Channel
from keypad_tui.links.profibus.identification import read_identification
from keypad_tui.links.profibus.link import ProfibusLink
from keypad_tui.links.profibus.master import DroppedOut, Master, Unanswered
from keypad_tui.links.profibus.pkw import SIZE, PkwChannel
from keypad_tui.links.profibus.profidrive import CARD_NUMBERS, Item
from keypad_tui.model.errors import Absent, CardNotReady, NoAnswer, Refused, WrongDrive

_WORD_COUNTS = (0x171E, 0x1732)  # COM-30 and COM-50
_PROFILE, _FAULT_COUNT, _CLEAR_FAULTS = Item(930), Item(944), Item(972)
# The control words that reset a trip. None has a run bit of its profile, in either byte order.
_RESET_WORDS = {PROFIDRIVE_PROFILE: (0x0400, 0x0480), LS_DRIVE_PROFILE: (0x0008,)}
# The manual gives these PROFIdrive parameters for that profile only.
_CYCLIC_NUMBERS = {"stw1": 967, "zsw1": 968}


def swap_bytes(word: int) -> int:
    return int.from_bytes(word.to_bytes(2), "little")


class Is7ProfibusLink(ProfibusLink):
    resets_trips = clears_fault_history = True

    def __init__(self, address: DriveAddress, master: Master) -> None:
        super().__init__(address, master)
        self.channel = (Dpv1Channel if master.startup.options.dpv1 else PkwChannel)(master)
        self.max_words = self.channel.most
        self._swapped = False
        self._order_known = False
        self._probed_at = 0
        self._model_words: set[int] = set()  # all that 0h0300 gave, in any dialect

    def out_of_reach(self, address: int) -> str:
        if self.channel.dialect.whole_address and address in CARD_NUMBERS:
            return f"the card takes this address for its own parameter {address}"
        return ""

    def overwrites(self, address: int) -> str:
        if address in _WORD_COUNTS:
            return "each master that connects may set it to suit its telegram, this tool too"
        return ""

    def _read(self, address: int, count: int) -> list[int]:
        self._get_ready()
        return self._words([self._item(each) for each in range(address, address + count)])

    def _write(self, address: int, word: int) -> None:
        # COM-68 may have changed at the keypad, and a swapped value would read back as right.
        self._order_known = False
        self._get_ready()
        # This write may change the order in its turn: COM-68 itself, or an initialisation.
        self._order_known = False
        self.channel.write(self._item(address), self._in_order(word))

    def write_urgently(self, address: int, word: int) -> None:
        """In the byte order last seen: a stop word the wrong way round starts nothing."""

        def stop() -> None:
            self.channel.write(self._item(address), self._in_order(word))

        self._in_turn(stop, restart=True)

    def reset_trip(self) -> None:
        """By the control word, since the manual advises against the drive's own run word."""

        def reset() -> None:
            self._order_known = False
            self._get_ready()
            (profile,) = self._words([_PROFILE])
            if profile not in _RESET_WORDS:
                raise Refused(f"the card's profile {profile:04X}h has no known control word")
            words = [self._in_order(word) for word in _RESET_WORDS[profile]]
            self.master.pulse(self._first_process_byte, words, "reset the trip")

        self._in_turn(reset, restart=False)

    def clear_fault_history(self) -> int:
        def write(word: int) -> None:
            self._order_known = False
            self._get_ready()
            self.channel.write(_CLEAR_FAULTS, self._in_order(word))

        def count() -> int:
            self._get_ready()
            return self._words([_FAULT_COUNT])[0]

        self._in_turn(lambda: write(0), restart=False)
        # The manual calls this a reset of the card, so its answer may be lost.
        with suppress(NoAnswer, DroppedOut):
            self._in_turn(lambda: write(1), restart=False)
        return self._retries.read(lambda: self._in_turn(count, restart=True))

    @property
    def _first_process_byte(self) -> int:
        return SIZE if self.master.module.has_channel else 0

    def read_cyclic_word(self, name: str) -> CyclicWord | None:
        if (number := _CYCLIC_NUMBERS.get(name)) is None:
            return None

        def read() -> int:
            self._get_ready()
            return self._words([Item(number, 0, False)])[0]

        word = self._retries.read(lambda: self._in_turn(read, restart=True))
        return CyclicWord(word, f"PNU {number}")

    def _card_details(self) -> dict[str, str]:
        self._get_ready()
        first_word = self.master.inputs[self._first_process_byte :][:2]
        return {
            "Parameter access": self.channel.title,
            "Byte order": "swapped (COM-68)" if self._swapped else "high byte first",
            **read_details(self._words, self._in_order(int.from_bytes(first_word))),
            **read_identification(self.channel),
        }

    def _item(self, address: int) -> Item:
        return self.channel.dialect.item(address)

    def _words(self, items: list[Item]) -> list[int]:
        return [self._in_order(word) for word in self.channel.read(items)]

    def _in_order(self, word: int) -> int:
        return swap_bytes(word) if self._swapped else word

    def _get_ready(self) -> None:
        if self._probed_at != self.master.starts:
            self._find_dialect()
            self._probed_at = self.master.starts
        elif not self._order_known and not self._learn_order():
            raise self._not_an_is7()

    def _learn_order(self) -> bool:
        """Whether the model word is the iS7's, one way round or the other."""
        try:
            (word,) = self.channel.read([self._item(MODEL_ADDRESS)])
        except Absent:
            return False
        self._model_words |= {word, swap_bytes(word)}
        self._swapped = swap_bytes(word) == is7_code()
        self._order_known = self._swapped or word == is7_code()
        return self._order_known

    def _find_dialect(self) -> None:
        """By reading only. A card that misreads the subindex gives the model word again, or an
        unused word, in place of the size code. It would store a write in the wrong place too."""
        refusals: list[Refused] = []
        for dialect in self.channel.dialects:
            self.channel.dialect = dialect
            try:
                if not self._learn_order():
                    continue
            except Refused as refusal:
                refusals.append(refusal)
                continue
            except Unanswered:
                raise CardNotReady(
                    f"Station {self.master.station} exchanges data, but does not answer "
                    f"{self.channel.title} requests. {OLD_IS7_CARD}"
                ) from None
            try:
                if self._words([self._item(MODEL_ADDRESS + 1)])[0] not in (0, is7_code()):
                    return
            except (Absent, Unanswered):
                continue
            except Refused as refusal:
                refusals.append(refusal)
        # A refusal may have hit the right dialect, and says nothing about the model.
        raise refusals[0] if refusals else self._not_an_is7()

    def _not_an_is7(self) -> WrongDrive:
        codes = set(filter(is_model_code, self._model_words))
        if len(codes) == 1 and is7_code() not in codes:
            return other_model(self.address, codes.pop())
        return WrongDrive(
            f"The card at {self.address} does not give an iS7's model and size at 0h0300 and "
            f"0h0301 by {self.channel.title}, so nothing was written. Check that the card is "
            "fully plugged in, or use the drive's RS-485 port."
        )
