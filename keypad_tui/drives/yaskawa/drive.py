"""The Yaskawa F7, G7 and GPD515/G5."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from keypad_tui.drives.drive import Command, Drive, Identity, Status
from keypad_tui.drives.ls.model import model_with_code
from keypad_tui.drives.ls.probe import find_offset
from keypad_tui.drives.reading import BlockReader, Progress, Reading
from keypad_tui.drives.second_reading import read_checked
from keypad_tui.links.link import Link
from keypad_tui.model.errors import Absent, KeypadError, NoAnswer, Refused, WrongDrive
from keypad_tui.model.profile.catalogue import find_card, find_model, load_table
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile

RUNNING, REVERSE, FAULT = 0x01, 0x04, 0x80

# What all three models take: the G5 has no function 06, and the others hold 8 registers.
_WRITE_FUNCTION, _MOST_WORDS = 0x10, 8
# The F7 listens again 24 bit times and 5 ms after its reply.
_REST_CHARACTERS, _REST_SECONDS = 2.4, 0.005
_COMMAND_WORD, _STATUS_WORD = "0h0001", "0h0010"
_PASSWORD_STAYS = "the password must be set on the drive's own keypad"


class Yaskawa(Drive):
    no_run_keys = "the Yaskawa manuals disagree on the bits of the run command"
    writes_act_at_once = False
    backup_is_whole = False

    def __init__(self, link: Link, profile: Profile) -> None:
        # These drives have no Ethernet card, so Modbus TCP ends at a gateway to the serial port.
        super().__init__(link, profile, Identity(profile.model), link.port or Port.SERIAL)
        self.reader = _ReaderWithoutPassword(link)

    def read_identity(self) -> Identity:
        """No word names the model, so the user's choice holds unless the drive is an LS one."""
        try:
            ls_words = find_offset(self.link)
        finally:
            # A probe that fails half-way must not leave the iS7's offset behind.
            self.link.offset = 0
        if ls_words and (found := model_with_code(ls_words[0])):
            raise WrongDrive(
                f"The drive at {self.link.address} is an {found.title}, not a "
                f"{self.profile.title}. Nothing was written. Check the address, or drop model=."
            )
        size, firmware = self.profile.roles["size"], self.profile.roles["firmware"]
        reading, read = Reading(), partial(self.reader.read, self.profile)
        read_checked(self.link, self.profile, [size, firmware], reading, read, read)
        words = reading.words
        self.facts = self.facts or words
        return Identity(
            self.profile.model,
            f"code 0x{words[size]:02X}" if size in words else "",
            str(words.get(firmware, "")),
        )

    def status(self) -> Status | None:
        for code in (self.profile.roles["status"], _STATUS_WORD):
            if (word := self.read([code]).words.get(code)) is not None:
                return Status(bool(word & RUNNING), bool(word & REVERSE), bool(word & FAULT))
        return None

    def command(self, command: Command) -> None:
        if command is not Command.RESET:
            super().command(command)
        elif self.no_reset:
            raise Refused(self.no_reset)
        elif self.link.resets_trips:
            self.reset_through_card()
        else:
            for each in (0, serial_reset_word(self.profile), 0):
                self.write(_COMMAND_WORD, each)

    @property
    def no_reset(self) -> str:
        if self.link.resets_trips or (self.port is Port.SERIAL and serial_reset_word(self.profile)):
            return ""
        return f"no manual gives the {self.profile.title} a reset bit on this port"

    def save(self) -> None:
        self._release_buffer("save")

    def activate(self) -> None:
        self._release_buffer("activate")

    def _release_buffer(self, step: str) -> None:
        try:
            self.write(self.profile.roles[step], 0)
        except Absent as refusal:
            over_card = self.port is Port.CARD
            fix = "use the drive's serial port" if over_card else "check that the model is right"
            raise Refused(f"{refusal}; the values are neither active nor saved: {fix}") from None

    def act(self, code: str, word: int) -> None:
        try:
            self.write(code, word)
            self.save()
        except KeypadError:
            # Left in the buffer, it would initialise the drive at somebody's next ENTER.
            with suppress(KeypadError):
                self.write(code, 0)
            raise

    def write_address(self, address: int, word: int, *, urgent: bool = False) -> None:
        if _is_password(self.profile, address):
            raise Refused(_PASSWORD_STAYS)
        super().write_address(address, word, urgent=urgent)


def serial_reset_word(profile: Profile) -> int:
    """0 for a model that has none."""
    return load_table(profile.folder, "reset").get(profile.model, 0)


class _ReaderWithoutPassword(BlockReader):
    """Never asks for the password, by itself or inside a block."""

    def read(
        self,
        profile: Profile,
        codes: Iterable[str],
        into: Reading,
        progress: Progress | None = None,
    ) -> None:
        asked = list(codes)
        secret = [code for code in asked if _is_password(profile, profile.parameter(code).address)]
        into.unreachable |= dict.fromkeys(secret, _PASSWORD_STAYS)
        super().read(profile, (code for code in asked if code not in secret), into, progress)

    def _may_span(self, profile: Profile, address: int) -> bool:
        return not _is_password(profile, address) and super()._may_span(profile, address)


def _is_password(profile: Profile, address: int | None) -> bool:
    codes = (profile.roles["password_entry"], profile.roles["password"])
    return any(profile.parameters[code].address == address for code in codes)


def _speak_memobus(link: Link) -> None:
    """Traits are found by name, since importing the Modbus link would load its library."""
    link.max_words = min(link.max_words, _MOST_WORDS)
    if hasattr(link, "write_function"):
        link.write_function = _WRITE_FUNCTION
    line = getattr(link, "line", None)
    if line and hasattr(line, "gap") and line.stream.character_time:
        line.gap = max(line.gap, _REST_CHARACTERS * line.stream.character_time + _REST_SECONDS)


def connect(link: Link, model: str, card: str | None) -> Yaskawa:
    _speak_memobus(link)
    found = find_model(model)
    proven = link.card if link.card in found.cards else None
    chosen = find_card(found, card) if card else proven or UNKNOWN_CARD
    drive = Yaskawa(link, load_profile(model, chosen))
    try:
        drive.identity = drive.read_identity()
    except NoAnswer as silence:
        if drive.port is Port.CARD or "id" in link.address.given:
            raise
        station = drive.profile.parameters[drive.profile.roles["station"]].default
        raise NoAnswer(
            str(silence) + f" A {found.title} leaves the factory as id={station}."
        ) from None
    if link.card and not proven:
        raise WrongDrive(
            f"The card at {link.address} does not fit a {found.title}. Nothing was written. "
            "Check the address, or drop model=."
        )
    # An unknown card is usual on the serial port, and the profile's rules say where it matters.
    if proven and proven != chosen:
        drive.card_doubt = f"the link itself goes through an {found.cards[proven]}"
    return drive
