"""The contract that every drive family keeps."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from keypad_tui.drives.reading import BlockReader, Progress, Reading
from keypad_tui.drives.second_reading import read_checked
from keypad_tui.drives.serial_watch import SerialWatch
from keypad_tui.drives.trips import Trip, active_trips, trip_codes
from keypad_tui.links.link import Link
from keypad_tui.model.errors import BadInput, Garbled, LinkError, NoAnswer, Refused, WrongDrive
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.profile.profile import Profile


class Identity(NamedTuple):
    """What tells one drive from another, as far as a bus can. Unknown parts are empty."""

    model: str
    size: str = ""
    firmware: str = ""


class Status(NamedTuple):
    running: bool
    reverse: bool = False
    tripped: bool = False

    def __str__(self) -> str:
        if self.running:
            return "running in reverse" if self.reverse else "running forward"
        return "tripped" if self.tripped else "stopped"


class Command(StrEnum):
    FORWARD = "forward"
    REVERSE = "reverse"
    STOP = "stop"
    RESET = "reset"


class Drive(ABC):
    """An identified drive. Only `connect` in a family's module makes one, by reading alone."""

    # Why the run keys stay off for this family. Empty where they may be armed.
    no_run_keys = "this drive's command word is not known well enough"
    # Whether what is read back after a write is in force before `save` or `activate`.
    writes_act_at_once = True
    # Whether codes 1 to 99 of every group make up the whole drive.
    backup_is_whole = True

    def __init__(self, link: Link, profile: Profile, identity: Identity, port: Port) -> None:
        self.link = link
        self.profile = profile
        self.identity = identity
        self.port = port
        self.read_only = False
        self.facts: dict[str, int] = {}  # words that cannot change while the drive has power
        self.card_doubt = ""  # why the card is unknown, or why it may not be the one named
        self.serial_watch = SerialWatch(profile.conditions.get("watches_serial"))
        self.reader = BlockReader(link)
        self.before_reads: Callable[[], None] = lambda: None  # lets a waiting stop go first
        self._identified_at = link.openings
        self._was_silent = False  # the cable may have been moved to another drive meanwhile
        self._replaced: WrongDrive | None = None

    @abstractmethod
    def read_identity(self) -> Identity:
        """Ask again who is there. Raises WrongDrive if it is not of this family."""

    @abstractmethod
    def status(self) -> Status | None:
        """None where the drive will not say."""

    @abstractmethod
    def save(self) -> None:
        """Make the written values survive a power cycle. Returns when acknowledged."""

    def activate(self) -> None:
        """Put written values in force without saving, where that takes a step of its own."""
        raise Refused(f"the {self.profile.title} has no such step")

    def comm_update(self) -> None:
        """Hand the card its new settings. Returns when acknowledged."""
        raise Refused(f"the {self.profile.title} has no Comm Update")

    def command(self, command: Command) -> None:
        raise Refused(self.no_run_keys)

    @property
    def no_reset(self) -> str:
        """Why this link cannot reset a trip. Empty where it can."""
        return ""

    def reset_through_card(self) -> None:
        """Reset a trip in the card's own way, which writes no word of the drive."""
        self._prepare_card_request()
        # The card's control word would also stop a running motor.
        if (status := self.status()) and status.running and not status.tripped:
            raise Refused("the drive is running, and has no trip")
        self.link.reset_trip()

    @property
    def has_fault_history(self) -> bool:
        """Whether `clear_fault_history` has a way."""
        return self.link.clears_fault_history or "clear_fault_history" in self.profile.roles

    def why_not_clear_now(self) -> str:
        """What `clear_fault_history` would be refused for. Empty where nothing is known."""
        code = self.profile.roles.get("clear_fault_history")
        if self.link.clears_fault_history or code is None:
            return ""
        if (status := self.status()) and not status.running:
            return ""
        return f"{code} resets the card, so the motor must be stopped"

    def clear_fault_history(self) -> bool:
        """Empty the card's list of faults. Returns whether the list could be read back."""
        if self.link.clears_fault_history:
            self._prepare_card_request()
            if left := self.link.clear_fault_history():
                raise Refused(f"its list still counts {left}")
            return True
        if (code := self.profile.roles.get("clear_fault_history")) is None:
            raise Refused("this link reaches no fault history")
        if reason := self.why_not_clear_now():
            raise Refused(reason)
        # It acts only on a change from 0.
        for word in (0, 1):
            self.write(code, word)
        return False

    def _prepare_card_request(self) -> None:
        self._refuse_read_only()
        self._confirm_identity(always=self.link.dropped())

    def _refuse_read_only(self) -> None:
        if self.read_only:
            raise BadInput("The drive was opened read-only. Open it without that to write.")

    def act(self, code: str, word: int) -> None:
        """Trigger an action parameter, such as initialise. No plan ever calls this."""
        self.write(code, word)

    def firmware(self) -> str:
        """The version to show to people. It may cost a request, unlike `identity.firmware`."""
        return self.identity.firmware

    def trips(self) -> list[Trip]:
        return active_trips(self.profile, self.read(trip_codes(self.profile)).words)

    def read(
        self, codes: Iterable[str], progress: Progress | None = None, into: Reading | None = None
    ) -> Reading:
        """With `into`, what was read before a failure is kept there."""
        reading = into or Reading()
        asked = list(codes)
        self.before_reads()
        reading.words |= {code: self.facts[code] for code in asked if code in self.facts}
        unknown = [code for code in asked if code not in self.facts]
        # In a second reading the caller can still cancel, and its progress does not start again.
        at_end = progress and (lambda *_: progress(len(unknown), len(unknown)))
        first, again = (partial(self._read_once, progress=each) for each in (progress, at_end))
        read_checked(self.link, self.profile, unknown, reading, first, again)
        self.serial_watch.note_reading(reading.words)
        return reading

    def _read_once(self, codes: list[str], reading: Reading, progress: Progress | None) -> None:
        # A block counts only once it is known to come from this drive.
        fresh = Reading(unreachable=reading.unreachable)

        def block_done(done: int, total: int) -> None:
            self._confirm_identity()
            reading.words |= fresh.words
            reading.absent += fresh.absent
            fresh.words, fresh.absent = {}, []
            if progress:
                progress(done, total)
            self.before_reads()

        try:
            self.reader.read(self.profile, codes, fresh, block_done)
        except LinkError:
            self._was_silent = True
            raise

    def write(self, code: str, word: int) -> None:
        address = self.profile.parameter(code).address
        if address is None:
            raise Refused(f"{code} has no address")
        self.serial_watch.note_write(code)
        self.write_address(address, word)

    def write_address(self, address: int, word: int, *, urgent: bool = False) -> None:
        """Every write of every family passes here. `urgent` is for a stop, which goes out even
        if the drive's replies no longer come through."""
        self._refuse_read_only()
        if reason := self.link.cannot_reach(address):
            raise Refused(reason)
        if not urgent:
            self._confirm_identity(always=self.link.dropped())
            self.link.write(address, word)
            return
        try:
            if self._replaced or self.link.dropped() or self.link.openings != self._identified_at:
                self._confirm_identity(always=True)
        except (NoAnswer, Garbled):
            pass
        finally:
            self.link.traffic.hurry_until = 0
        self.link.write_urgently(address, word)

    def mark_replaced(self, error: WrongDrive) -> None:
        """Another drive has taken its place, so every later read and write fails with this."""
        self._replaced = error

    def _confirm_identity(self, *, always: bool = False) -> None:
        if self._replaced:
            raise self._replaced
        if not (always or self._was_silent) and self.link.openings == self._identified_at:
            return
        try:
            if self.read_identity() != self.identity:
                raise WrongDrive(
                    f"Another drive now answers at {self.link.address}. Check which drive is "
                    "connected, and open it again."
                )
        except WrongDrive as error:
            self._replaced = error
            raise
        self._identified_at, self._was_silent = self.link.openings, False
