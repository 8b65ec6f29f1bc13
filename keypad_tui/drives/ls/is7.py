"""The LS Electric iS7."""

import re
import time
from contextlib import suppress

from keypad_tui.drives.drive import Command, Drive, Identity, Status
from keypad_tui.drives.ls.card_detection import detect_card
from keypad_tui.drives.ls.model import MODEL, MODEL_ADDRESS, MODEL_CODE
from keypad_tui.links.link import Link, SecondClient
from keypad_tui.links.timing import sleep_until
from keypad_tui.model.codes import register_code
from keypad_tui.model.errors import Absent, LinkError, OutOfRange, Refused, Unread, WrongDrive
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Port

MEMORY_CONTROL = range(0x03E0, 0x0400)

_RUN_STATUS, _DRIVE_STATE, _RUN_COMMAND = 0x000E, 0x0305, 0x0006
_VERSION = 0x0E0B
_VERSIONS = range(1, 10_000)  # in hundredths. A drive that lacks the word may give 0 or 0xFFFF
_COMMAND_BITS = {Command.STOP: 0x01, Command.FORWARD: 0x02, Command.REVERSE: 0x04}
_RESET_BIT = 0x08
# Forward, reverse, accelerating, decelerating, DC braking.
_MOVING_BITS = 0b1011_0110
_SIZES_BELOW_1_KW = {0x1900: "0.4 kW", 0x3200: "0.75 kW"}
# Users of a sibling drive report that the second write is lost without a pause.
_EDGE_PAUSE = 0.05
_MOST_MIX_UPS = 3


class Is7(Drive):
    no_run_keys = ""

    def read_identity(self) -> Identity:
        words = _identity_words(self.link)
        if words[:1] != [MODEL_CODE]:
            raise _not_an_is7(self.link)
        return _identity(words)

    def firmware(self) -> str:
        # A real drive gave 0x4717 at 0h0303, and its version of 1.04 here.
        with suppress(LinkError, Refused):
            if (word := self._word(_VERSION) or 0) in _VERSIONS:
                return f"{word // 100}.{word % 100:02d}"
        return self.identity.firmware

    def status(self) -> Status | None:
        # Not every link reaches the common area, and a drive may lack either word.
        if word := self._word(_RUN_STATUS):
            return Status(bool(word & _MOVING_BITS), bool(word & 0x04), bool(word & 0x08))
        if (word := self._word(_DRIVE_STATE)) is not None:
            return Status(word & 0x0F != 0, word & 0x0F == 2, bool(word & 0x8000))
        return None

    def save(self) -> None:
        self.act(self.profile.roles["save"], 1)

    def comm_update(self) -> None:
        self.write(self.profile.roles["update"], 1)

    def act(self, code: str, word: int) -> None:
        if self.profile.parameter(code).address in MEMORY_CONTROL:
            # These act only on a change from 0.
            try:
                self.write(code, 0)
            except LinkError:
                if self.read([code]).words.get(code) != 0:
                    raise
            sleep_until(time.perf_counter() + _EDGE_PAUSE)
        self.write(code, word)

    def command(self, command: Command) -> None:
        if command is not Command.RESET:
            self.write_address(_RUN_COMMAND, _COMMAND_BITS[command], urgent=command is Command.STOP)
            return
        # Reset acts on a rising edge. The stop bit stays set, so no old run command revives.
        stop = _COMMAND_BITS[Command.STOP]
        for word in (stop, stop | _RESET_BIT, stop):
            self.write_address(_RUN_COMMAND, word)

    def _word(self, address: int) -> int | None:
        code = register_code(address)
        return self.read([code]).words.get(code)


def connect(link: Link, model: str, card: str | None) -> Is7:
    try:
        words = find_offset(link)
    except Unread as error:
        raise WrongDrive(f"{error} It may not be an iS7. Nothing was written.") from None
    if words is None:
        raise _not_an_is7(link)
    drive = Is7(link, load_profile(model), _identity(words), link.port or Port.CARD)
    for index, word in enumerate(words):
        drive.facts[drive.profile.by_address[MODEL_ADDRESS + index].code] = word
    detect_card(drive, card)
    return drive


def find_offset(link: Link) -> list[int] | None:
    """Set the offset under which 0h0300 holds the iS7's model code, and return the words from
    there. Under the wrong offset a frequency would land on the run command."""
    refusal = None
    for offset in link.offsets:
        link.offset = offset
        try:
            words = _identity_words(link)
        except Unread as error:
            refusal = error
            continue
        # One place off, 0h0300 would be the second word. No size code is 11.
        if words[:1] == [MODEL_CODE] and words[1:2] != [MODEL_CODE]:
            return words
    link.offset = 0
    if refusal:
        raise refusal
    return None


def _identity_words(link: Link) -> list[int]:
    """Model, size, supply and firmware, or as many of them as the drive has."""
    for _ in range(_MOST_MIX_UPS):
        mix_ups = link.doubt().mix_ups
        words = _ask_identity(link)
        # Words that are not an iS7's may be the reply to a second client.
        if words[:1] != [MODEL_CODE]:
            link.confirm_replies()
        if link.doubt().mix_ups == mix_ups:
            return words
    raise SecondClient(link.address)


def _ask_identity(link: Link) -> list[int]:
    if link.max_words >= 4:
        with suppress(Refused):
            return link.read(MODEL_ADDRESS, 4)
    words: list[int] = []
    try:
        while len(words) < 4 and words[:1] in ([], [MODEL_CODE]):
            words += link.read(MODEL_ADDRESS + len(words), 1)
    except (Absent, OutOfRange):
        pass
    except Refused as refusal:
        raise Unread(
            f"The device at {link.address} does not say what it is, as {refusal}. "
            "Check the address, and try again."
        ) from None
    return words


def _identity(words: list[int]) -> Identity:
    size = _size(words[1]) if len(words) > 1 else ""
    firmware = f"{words[3] >> 8}.{words[3] & 0xFF:02d}" if len(words) > 3 else ""
    return Identity(MODEL, size, firmware)


def _size(word: int) -> str:
    kilowatts, tenths = divmod(word - 0x4000, 16)
    if word in _SIZES_BELOW_1_KW or kilowatts < 1 or tenths > 9:
        return _SIZES_BELOW_1_KW.get(word, f"code 0x{word:04X}")
    return f"{kilowatts}.{tenths} kW" if tenths else f"{kilowatts} kW"


def size_word(size: str) -> int | None:
    """The word at 0h0301 for a size such as "7.5 kW"."""
    small = {text: word for word, text in _SIZES_BELOW_1_KW.items()}
    match = re.fullmatch(r"([1-9][0-9]{0,2})(?:\.([0-9]))? kW", size)
    return 0x4000 + 16 * int(match[1]) + int(match[2] or 0) if match else small.get(size)


def _not_an_is7(link: Link) -> WrongDrive:
    return WrongDrive(
        f"The device at {link.address} is not an iS7: it does not give model code 11 at 0h0300. "
        "Nothing was written. Check the address; for a Yaskawa drive add model=f7, g7 or g5."
    )
