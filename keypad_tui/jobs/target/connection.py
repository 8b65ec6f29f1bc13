"""A live drive as a target, and opening any TARGET."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from keypad_tui.drives.drive import Drive
from keypad_tui.drives.identify import identify
from keypad_tui.drives.opening import open_link
from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.target.consent import require_consent
from keypad_tui.jobs.target.target import ProjectTarget, Target
from keypad_tui.links.address import DriveAddress, is_drive, parse_drive
from keypad_tui.links.link import Link, Traffic
from keypad_tui.model.errors import KeypadError, WrongDrive
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile

# Well inside the five seconds after which the Ethernet card reports a lost command.
KEEP_ALIVE_INTERVAL = 0.5


@dataclass(frozen=True)
class OpenOptions:
    card: str | None = None
    read_only: bool = False
    trace: Callable[[str], None] | None = None
    # Asked before a link whose mere connection affects the drive. The default says no.
    consent: Callable[[str], bool] = lambda _: False


class Connection(Target):
    live = True

    def __init__(self, address: DriveAddress, options: OpenOptions) -> None:
        require_consent(address, options.consent)
        self.options = options
        self.read_only = options.read_only
        self.traffic = Traffic(options.trace)
        self.first_address = address
        self._open_link: Callable[[DriveAddress, Traffic], Link] = open_link
        self.simulation = None
        if address.kind.simulated:
            from keypad_tui.sim.link import Simulation

            self.simulation = Simulation(address)
            self._open_link = self.simulation.open_link
            if self.simulation.drive.profile.family != address.target.lower():
                address = address.with_options({"model": self.simulation.drive.profile.model})
        self.drive = self.open_drive(address)

    def open_drive(self, address: DriveAddress) -> Drive:
        """Identify whatever answers at an address. The caller closes its link."""
        link = self._open_link(address, self.traffic)
        try:
            drive = identify(link, self.options.card)
        except BaseException:
            link.close()
            raise
        drive.read_only = self.options.read_only
        return drive

    def reconnect(self, address: DriveAddress | None = None) -> None:
        """Open the link again, and make sure that the same drive is behind it."""
        self.drive.link.close()
        drive = self.open_drive(address or self.address)
        if drive.identity != self.drive.identity:
            size, firmware = drive.identity.size, drive.firmware()
            drive.link.close()
            raise WrongDrive(
                f"Another drive now answers at {drive.link.address}: size {size or 'unknown'}, "
                f"firmware {firmware or 'unknown'}. Check which is connected, and open it again."
            )
        ours, theirs = self.profile, drive.profile
        if ours.card != UNKNOWN_CARD and theirs.card not in (ours.card, UNKNOWN_CARD, NO_CARD):
            drive.link.close()
            raise WrongDrive(
                f"The drive at {drive.link.address} now has the card {theirs.card_title}, and not "
                f"{ours.card_title}. Check which drive is connected, and open it again."
            )
        # The signs may read oddly while the card restarts, but the card has not changed.
        drive.profile, drive.card_doubt = self.drive.profile, self.drive.card_doubt
        self.drive = drive

    @property
    def address(self) -> DriveAddress:
        return self.drive.link.address

    @property
    def error_counters(self) -> object:
        """Changes whenever a reply is missed or the link is opened again."""
        traffic, link = self.traffic, self.drive.link
        return traffic.timeouts, traffic.garbled, traffic.retries, link, link.openings

    @property
    def profile(self) -> Profile:
        return self.drive.profile

    @property
    def label(self) -> str:
        return str(self.address)

    @property
    def connection(self) -> Self:
        return self

    @property
    def reopening_name(self) -> str:
        # A simulated drive starts again, at its first address.
        return str(self.first_address) if self.simulation else self.label

    @property
    def description(self) -> str:
        parts = (self.profile.title, self.drive.identity.size, f"card {self.profile.card_title}")
        return ", ".join(filter(None, parts))

    @property
    def through_card(self) -> bool:
        return self.drive.link.card == self.profile.card

    @property
    def set_by_connecting(self) -> list[str]:
        """The settings that show what this link chose, and not what the drive held before."""
        link, parameters = self.drive.link, self.profile.parameters
        return [c for c in self.profile.settings if link.overwrites(parameters[c].address or 0)]

    @property
    def facts(self) -> Mapping[str, int]:
        return self.drive.facts

    def read(self, codes: Iterable[str], progress: Progress | None = None) -> Reading:
        return self.drive.read(codes, progress)

    @contextmanager
    def keep_alive(self) -> Iterator[None]:
        """Another thread polls the drive, so this one must not use the link meanwhile."""
        done = threading.Event()

        def poll() -> None:
            while not done.wait(KEEP_ALIVE_INTERVAL):
                # The next real request will meet the same failure, and report it.
                with suppress(KeypadError):
                    self.drive.status()

        poller = threading.Thread(target=poll, daemon=True)
        poller.start()
        try:
            yield
        finally:
            done.set()
            poller.join()

    def close(self) -> None:
        self.drive.link.close()

    # The names that release 0.1.0 gave to these.
    dial, kept_fed, troubles = open_drive, keep_alive, error_counters


def connect(drive: str, options: OpenOptions | None = None) -> Connection:
    return Connection(parse_drive(drive), options or OpenOptions())


def open_target(target: str, options: OpenOptions | None = None) -> Target:
    if is_drive(target):
        return connect(target, options)
    file = ProjectTarget(Path(target), read_only=bool(options and options.read_only))
    if file.is_list and options and options.card:
        return file.fitted_to(load_profile(file.profile.model, options.card))
    return file
