"""A simulated drive on an RS-485 line, with a tap that counts what any client puts on it."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from keypad_tui.sim.drive import Refusal, SimulatedDrive
from keypad_tui.sim.faults import Send
from keypad_tui.sim.modbus import RtuResponder
from keypad_tui.sim.servers.terminal import Terminal

BAUD = 9600
CHARACTER = 10 / BAUD
GAP = 3.5 * CHARACTER
REPLY_DELAY = 0.005
MOST_WORDS = 8


class Tap:
    def __init__(self, drive: SimulatedDrive, *, paced: bool) -> None:
        self._responder = RtuResponder([drive], CHARACTER if paced else 0)
        self._profile = drive.profile
        self._read_word, drive.read_word = drive.read_word, self._noted
        self.port = ""
        self.reset()

    def reset(self) -> None:
        self.requests = 0
        self.characters = 0
        self._asked: set[int] = set()

    def was_asked(self, code: str) -> bool:
        return self._profile.parameter(code).address in self._asked

    def _noted(self, address: int) -> int:
        self._asked.add(address)
        return self._read_word(address)

    @property
    def link(self) -> str:
        return f"rtu://{self.port}?id=1&baud={BAUD}"

    @property
    def wire_seconds(self) -> float:
        """One gap for each request. The one before the reply is taken to lie within the delay."""
        return self.characters * CHARACTER + self.requests * (GAP + REPLY_DELAY)

    def feed(self, data: bytes, send: Send) -> None:
        def counted(reply: bytes) -> None:
            self.requests += 1
            self.characters += len(reply)
            send(reply)

        self.characters += len(data)
        self._responder.feed(data, counted)


@contextmanager
def tapped_line(drive: SimulatedDrive, *, paced: bool = True) -> Iterator[Tap]:
    tap = Tap(drive, paced=paced)
    terminal = Terminal(tap, baud=BAUD)
    tap.port = terminal.name
    try:
        yield tap
    finally:
        terminal.close()


def backup_map(drive: SimulatedDrive) -> tuple[list[int], set[int]]:
    """The addresses that a backup must ask for, and all around them that the drive answers."""
    profile = drive.profile
    asked = [a for c in profile.backup_codes if (a := profile.parameter(c).address) is not None]
    return asked, {each for each in range(min(asked), max(asked) + 1) if _answers(drive, each)}


def _answers(drive: SimulatedDrive, address: int) -> bool:
    try:
        drive.read_word(address)
    except Refusal:
        return False
    return True


def fewest_blocks(asked: Collection[int], answered: Collection[int]) -> list[range]:
    """The reads of a tool that is told the map beforehand. Starting each block at the lowest
    address that is left, and making it as long as it can be, is the best way."""
    blocks: list[range] = []
    for address in sorted(each for each in asked if each in answered):
        start = blocks[-1].start if blocks else address - MOST_WORDS
        if address - start < MOST_WORDS and all(a in answered for a in range(start, address)):
            blocks[-1] = range(start, address + 1)
        else:
            blocks.append(range(address, address + 1))
    return blocks


def fewest_requests(asked: Collection[int], answered: Collection[int]) -> int:
    """The reads of a tool that must prove the map. A refusal says only that some word of the
    block is missing, so it can prove one code absent and no more, and it brings no values."""
    return len(fewest_blocks(asked, answered)) + sum(each not in answered for each in asked)
