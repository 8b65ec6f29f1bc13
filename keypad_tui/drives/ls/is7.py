"""The LS Electric iS7, and any LS model that is described as it is."""

import re
import time
from contextlib import suppress

from keypad_tui.drives.drive import Command, Drive, Identity, Status
from keypad_tui.drives.ls.card_detection import detect_card
from keypad_tui.drives.ls.model import MODEL_ADDRESS, is7_code, model_with_code
from keypad_tui.drives.ls.probe import find_offset, identity_words
from keypad_tui.drives.ls.words import load_words
from keypad_tui.links.link import Link
from keypad_tui.links.timing import sleep_until
from keypad_tui.model.codes import register_code
from keypad_tui.model.errors import LinkError, Refused, Unread, WrongDrive
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.profile.profile import Profile

MEMORY_CONTROL = range(0x03E0, 0x0400)

_VERSIONS = range(1, 10_000)  # in hundredths. A drive that lacks the word may give 0 or 0xFFFF
# Without these, the tool cannot tell that the motor stops when the link is lost.
_RUN_CONDITIONS = ("commanded_by_card", "commanded_by_serial", "stops_on_lost_command")
_SIZES_BELOW_1_KW = {0x1900: "0.4 kW", 0x3200: "0.75 kW"}
# Users of a sibling drive report that the second write is lost without a pause.
_EDGE_PAUSE = 0.05


class Is7(Drive):
    def __init__(self, link: Link, profile: Profile, identity: Identity, port: Port) -> None:
        super().__init__(link, profile, identity, port)
        self.words = load_words(profile.folder)
        guarded = all(name in profile.conditions for name in _RUN_CONDITIONS)
        if self.words.run and self.words.status and guarded:
            self.no_run_keys = ""

    def read_identity(self) -> Identity:
        model = find_model(self.profile.model)
        assert model.code
        words = identity_words(self.link, model.code)
        if words[:1] != [model.code]:
            raise WrongDrive(
                f"The device at {self.link.address} is not {_a_model(model.name)}: it no longer "
                f"gives model code {model.code} at 0h0300. Check which drive is connected, and "
                "open it again."
            )
        return _identity(model.name, words)

    def firmware(self) -> str:
        with suppress(LinkError, Refused):
            if self.words.version and (word := self._word(self.words.version) or 0) in _VERSIONS:
                return f"{word // 100}.{word % 100:02d}"
        return self.identity.firmware

    def status(self) -> Status | None:
        for source in self.words.status:
            word = self._word(source.code)
            if word is not None and (word or not source.zero_is_absent):
                if source.link_source:
                    self.serial_watch.note(may_be_on=bool(word & source.link_source))
                return source.status(word)
        return None

    def save(self) -> None:
        self.act(self.profile.roles["save"], 1)

    def comm_update(self) -> None:
        if "update" in self.profile.roles:
            self.write(self.profile.roles["update"], 1)
        else:
            super().comm_update()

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
        if command is Command.RESET and self.link.resets_trips:
            self._end_old_run_command()
            self.reset_through_card()
            return
        if (run := self.words.run) is None:
            raise Refused(self.no_run_keys)
        words = {
            Command.STOP: [run.stop],
            Command.FORWARD: [run.forward],
            Command.REVERSE: [run.reverse],
            # Reset acts on a rising edge. The stop bit stays set, so no old run command acts.
            Command.RESET: [run.stop, run.stop | run.reset, run.stop],
        }
        for word in words[command]:
            self.write_address(run.address, word, urgent=command is Command.STOP)

    @property
    def no_reset(self) -> str:
        return "" if self.link.resets_trips or self.words.run else self.no_run_keys

    def _end_old_run_command(self) -> None:
        """One that is left in the run word would start the motor again after a reset."""
        if (run := self.words.run) is None:
            return
        with suppress(Unread):
            code = self.profile.by_address[run.address].code
            if (self._word(code) or 0) & (run.forward | run.reverse):
                self.write_address(run.address, run.stop)

    def _word(self, code: str) -> int | None:
        return self.read([code]).words.get(code)


def connect(link: Link, model: str, card: str | None) -> Is7:
    """The model code chooses the profile. A model that the DRIVE names must be that one."""
    try:
        words = find_offset(link)
    except Unread as error:
        raise WrongDrive(f"{error} It may not be {_a_model(model)}. Nothing was written.") from None
    if words is None or (found := model_with_code(words[0])) is None:
        raise WrongDrive(
            f"The device at {link.address} is not {_a_model(model)}: it does not give model code "
            f"{find_model(model).code} at 0h0300. Nothing was written. Check the address; for a "
            "Yaskawa drive add model=f7, g7 or g5."
        )
    if link.address.option("model") and found.name != model:
        raise WrongDrive(
            f"The drive at {link.address} is {_a_model(found.name)}, not {_a_model(model)}. "
            "Nothing was written. Check the address, or drop model=."
        )
    profile = load_profile(found.name)
    drive = Is7(link, profile, _identity(found.name, words), link.port or Port.CARD)
    for address, word in enumerate(words, MODEL_ADDRESS):
        known = profile.by_address.get(address)
        drive.facts[known.code if known else register_code(address)] = word
    detect_card(drive, card)
    return drive


def _a_model(name: str) -> str:
    model = find_model(name)
    return "an iS7" if model.code == is7_code() else f"the {model.title}"


def _identity(model: str, words: list[int]) -> Identity:
    size = _size(words[1]) if len(words) > 1 else ""
    firmware = f"{words[3] >> 8}.{words[3] & 0xFF:02d}" if len(words) > 3 else ""
    return Identity(model, size, firmware)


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
