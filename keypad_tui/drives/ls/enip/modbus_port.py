"""The same card's Modbus TCP port, which reaches the words that no CIP object does."""

import contextlib
import time
from collections.abc import Callable

from keypad_tui.drives.ls.model import MODEL, MODEL_ADDRESS, is7_code, other_model
from keypad_tui.drives.ls.probe import find_sibling
from keypad_tui.links.address import SCHEMES, DriveAddress
from keypad_tui.links.link import Link, Traffic
from keypad_tui.links.opening import open_link
from keypad_tui.model.errors import (
    Absent,
    BadInput,
    KeypadError,
    OutOfRange,
    PortError,
    Refused,
    Unread,
    WrongDrive,
)
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.spelling import suggestion

OPTION, OFF = "modbus", "off"
_KEEP_ALIVE_AFTER = 1.0


class Unusable(KeypadError):
    """Why the link must do without the port, as the end of a sentence."""


def port_number(address: DriveAddress) -> int | None:
    for name in address.extra_options.keys() - {OPTION}:
        hint = suggestion(name, (OPTION, "timeout")) or f" It takes {OPTION} and timeout."
        raise BadInput(f'EtherNet/IP has no option "{name}".{hint}')
    text = address.given.get(OPTION, str(SCHEMES["tcp"].port))
    if text == OFF:
        return None
    if not (text.isascii() and text.isdecimal() and len(text) <= 5 and 1 <= int(text) <= 0xFFFF):
        raise BadInput(
            f'"{OPTION}={text}" is not valid. Give the card\'s Modbus TCP port, or {OFF}.'
        )
    return int(text)


def _ip_addresses() -> tuple[int, ...]:
    """Where the card's IP address is. No two cards on a network share that."""
    profile = load_profile(MODEL, "rapienet", user_overlay=False)
    return tuple(profile.parameters[code].address or 0 for code in profile.compounds["ip"].codes)


class ModbusPort:
    """Behind a tunnel or a router, that port may lead to another drive. So it is used only
    while it shows the same words as `read_by_cip` does."""

    def __init__(
        self, card: DriveAddress, port: int, traffic: Traffic, read_by_cip: Callable[[int], int]
    ) -> None:
        self.name = f"Modbus TCP port {port}"
        self._read_by_cip = read_by_cip
        self._used_at = time.perf_counter()
        address = DriveAddress("tcp", card.target, port, {"timeout": card.option("timeout")})
        try:
            self.link: Link = open_link(address, traffic)
        except PortError:
            raise Unusable(f"the card's {self.name} is closed") from None
        try:
            self._find_offset()
            if not self._agrees(_ip_addresses()):
                raise Unusable(f"{self.name} leads to another drive")
        except Refused as refusal:
            self.link.close()
            raise Unread(
                f"Could not read the card's IP address, as {refusal}. Try again."
            ) from None
        except BaseException:
            self.link.close()
            raise

    def _find_offset(self) -> None:
        seen = {}
        for offset in self.link.offsets:
            self.link.offset = offset
            try:
                seen[offset] = self.link.read(MODEL_ADDRESS, 1)
                if seen[offset] == [is7_code()]:
                    return
            except (Absent, OutOfRange):
                continue
            except Refused as refusal:
                raise Unusable(f"on the card's {self.name} {refusal}") from None
            except KeypadError:
                raise Unusable(f"the card's {self.name} does not answer") from None
        if words := find_sibling(self.link, seen):
            raise other_model(self.link.address, words[0])
        raise WrongDrive(
            f"The device at {self.link.address} is not an iS7: it does not give model code "
            f"{is7_code()} at 0h0300. Nothing was written. If that port is not this card's, "
            f"add {OPTION}={OFF}."
        )

    def _agrees(self, addresses: tuple[int, ...]) -> bool:
        def shown(read: Callable[[int], int], address: int) -> int | None:
            try:
                return read(address)
            except Absent:
                return None

        by_cip = {address: shown(self._read_by_cip, address) for address in addresses}
        known = {address: word for address, word in by_cip.items() if word is not None}
        return bool(known) and all(shown(self.read, at) == word for at, word in known.items())

    def confirm(self, written: tuple[int, ...]) -> None:
        """A twin with the same IP address would still lack what has just been written."""
        if not self._agrees((*_ip_addresses(), *written)):
            raise Refused(f"{self.name} shows other values, so it leads to another drive")

    def read(self, address: int) -> int:
        self._used_at = time.perf_counter()
        return self.link.read(address, 1)[0]

    def keep_alive(self) -> None:
        """The card reports a lost command once a Modbus client is silent for five seconds."""
        if time.perf_counter() - self._used_at > _KEEP_ALIVE_AFTER:
            # A request that needs the port will meet the same failure, and report it.
            with contextlib.suppress(KeypadError):
                self.read(MODEL_ADDRESS)
            self._used_at = time.perf_counter()
