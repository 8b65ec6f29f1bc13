"""The PROFIBUS link. Each card's subclass speaks its parameter channel."""

from abc import abstractmethod
from collections.abc import Callable
from typing import TypeVar

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link
from keypad_tui.links.profibus.master import DroppedOut, Master
from keypad_tui.links.retries import RetryPolicy
from keypad_tui.model.errors import Garbled, NoAnswer, Refused

T = TypeVar("T")


class ProfibusLink(Link):
    def __init__(self, address: DriveAddress, master: Master) -> None:
        super().__init__(address, master.bus.traffic)
        self.master = master
        self.card = master.card.name
        self._retries = RetryPolicy(self.traffic, address.timeout, (NoAnswer, Garbled, DroppedOut))

    @abstractmethod
    def _read(self, address: int, count: int) -> list[int]: ...

    @abstractmethod
    def _write(self, address: int, word: int) -> None: ...

    @abstractmethod
    def _card_details(self) -> dict[str, str]: ...

    def read(self, address: int, count: int) -> list[int]:
        return self._retries.read(
            lambda: self._in_turn(lambda: self._read(address, count), restart=True)
        )

    def write(self, address: int, word: int) -> None:
        # After a restart another drive may be there, so only a read may cause one.
        self._in_turn(lambda: self._write(address, word), restart=False)

    def details(self) -> dict[str, str]:
        return self._in_turn(lambda: self._bus_details() | self._card_details(), restart=True)

    def _in_turn(self, action: Callable[[], T], *, restart: bool) -> T:
        with self.master.turn(restart=restart):
            self.openings = self.master.starts
            try:
                return action()
            except Refused:
                self.traffic.refusals += 1
                raise

    def _bus_details(self) -> dict[str, str]:
        master, gsd = self.master, self.master.startup.options.gsd
        diagnosis = master.startup.diagnose()
        return {
            "Ident number": f"{diagnosis.ident:04X}h, {master.card.title}",
            "Module": str(master.module),
            "Diagnosis": diagnosis.words(gsd.diagnosis_bits if gsd else None),
        }

    def station_answers(self, address: DriveAddress) -> bool | None:
        """Asks without becoming that station's master, which could stop another drive."""
        bus = self.master.bus
        if address.station == bus.master:
            return True
        with self.master.turn(restart=True):
            return self._retries.probe(lambda: bus.call(address.station, 2, bus.timeout / 4))

    def why_no_cyclic_data(self) -> str:
        return (
            "Give the bus back to the PLC, and connect to the drive's serial port. Over PROFIBUS "
            "this tool is the card's master, so the words to the drive are its own."
        )

    def dropped(self) -> bool:
        return not self.master.exchanging

    def close(self) -> None:
        self.master.close()


def set_bits(word: int, names: dict[int, str]) -> str:
    """A status word in hex and in words."""
    named = ", ".join(names.get(bit, f"bit {bit}") for bit in range(16) if word >> bit & 1)
    return f"{word:04X}h: {named or 'no bit set'}"
