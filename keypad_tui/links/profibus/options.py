"""A profibus:// DRIVE's options, and what they make us offer to a card."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.profibus.card import Card, Module
from keypad_tui.links.profibus.gsd import MOST_USER_BYTES, Gsd, GsdModule, load_gsd
from keypad_tui.links.profibus.services import DPV1_ENABLE, USUAL_TSDR, data_sizes
from keypad_tui.model.errors import BadInput
from keypad_tui.model.spelling import match_key, suggestion

RATES = (9600, 19200, 45450, 93750, 187500)

_NAMES = ("access", "module", "gsd", "prm", "master", "tsdr")
# No slave can have this address, so a drive's station can never collide with it.
_MASTER = "0"
_DPV1_STATUS = bytes(3)
_PPO_IN_NAME = re.compile(r"ppo(?:type?)?0?(\d)")


@dataclass(frozen=True)
class Options:
    master: int
    dpv1: bool
    module: str
    gsd: Gsd | None
    user_parameters: bytes | None
    tsdr: int

    @classmethod
    def of(cls, address: DriveAddress, cards: Iterable[Card]) -> "Options":
        """Raises BadInput, before the port is opened."""
        given = address.extra_options
        for name in given.keys() - _NAMES:
            known = ("id", "baud", *_NAMES, "timeout", "listen", "gap", "rts", "model")
            hint = suggestion(name, known) or f" It takes {', '.join(known)}."
            raise BadInput(f'PROFIBUS DP has no option "{name}".{hint}')
        if int(address.option("baud")) not in RATES:
            raise _invalid("baud", address.option("baud"), ", ".join(map(str, RATES)))
        master = given.get("master", _MASTER)
        if not re.fullmatch("[0-9]{1,3}", master) or int(master) > 125:
            raise _invalid("master", master, "a whole number from 0 to 125")
        tsdr = given.get("tsdr", str(USUAL_TSDR))
        if not re.fullmatch("[0-9]{1,3}", tsdr) or not USUAL_TSDR <= int(tsdr) <= 255:
            raise _invalid("tsdr", tsdr, f"{USUAL_TSDR} to 255 bit times")
        if (access := given.get("access", "pkw").lower()) not in ("pkw", "dpv1"):
            raise _invalid("access", access, "pkw or dpv1")
        user = given.get("prm")
        if user and not re.fullmatch(f"([0-9a-fA-F]{{2}}){{,{MOST_USER_BYTES}}}", user):
            raise _invalid("prm", user, "bytes in hex, such as 000001")
        gsd = load_gsd(Path(given["gsd"])) if "gsd" in given else None
        module = given.get("module", "")
        names = [each.name for card in cards for each in card.modules]
        names += [each.name for each in gsd.modules] if gsd else []
        if module and match_key(module) not in map(match_key, names):
            raise _invalid("module", module, f"one of {', '.join(names)}")
        user_parameters = None if user is None else bytes.fromhex(user)
        return cls(int(master), access == "dpv1", module, gsd, user_parameters, int(tsdr))

    def modules(self, card: Card) -> list[Module]:
        """The modules to offer, smallest first."""
        self._check_against(card)
        listed = _from_gsd(card, self.gsd) if self.gsd else card.modules
        usable = [m for m in listed if m.has_channel or (self.dpv1 and self.module)]
        wanted = match_key(self.module)
        if chosen := [m for m in usable if wanted in ("", match_key(m.name), match_key(m.title))]:
            return chosen
        if self.gsd and not usable:
            raise BadInput(
                f"{self.gsd.name} has no module with a parameter channel. "
                f"{card.if_rejected or 'Give the file that matches the card.'}"
            )
        raise BadInput(
            f'The {card.title} has no parameter channel in "module={self.module}". '
            f"Give {' or '.join(module.name for module in usable)}."
        )

    def user_data(self, module: Module) -> list[bytes]:
        """The user parameters to offer with a module, likeliest first."""
        if self.user_parameters is not None:
            offers = [self.user_parameters]
        elif self.gsd:
            offers = [self.gsd.user_parameters + module.user_parameters]
        else:
            # Some slaves want the three DP-V1 status bytes even where all are zero.
            offers = [b"", _DPV1_STATUS]
        if not self.dpv1:
            return offers
        data = offers[0].ljust(len(_DPV1_STATUS), b"\0")
        return [bytes([data[0] | DPV1_ENABLE]) + data[1:]]

    def _check_against(self, card: Card) -> None:
        if self.dpv1 and not card.has_dpv1:
            raise BadInput(f"The {card.title} has no DP-V1. Leave access=dpv1 out.")
        if not (gsd := self.gsd):
            return
        if gsd.ident != card.ident:
            raise BadInput(
                f"{gsd.name} is for ident {gsd.ident:04X}h, but the station is the {card.title}, "
                f"{card.ident:04X}h. Give that card's GSD file, or none."
            )
        if self.dpv1 and not gsd.has_dpv1:
            raise BadInput(f"{gsd.name} is for a card without DP-V1. Leave access=dpv1 out.")
        longest = max(len(module.user_parameters.encode()) for module in gsd.modules)
        if len(gsd.user_parameters) + longest > MOST_USER_BYTES:
            raise BadInput(f"{gsd.name} has more user parameters than fit. Get a fresh copy.")


def _invalid(name: str, value: str, expected: str) -> BadInput:
    return BadInput(f'"{name}={value}" is not valid. Give {expected}.')


def _from_gsd(card: Card, gsd: Gsd) -> list[Module]:
    """Only modules whose layout we know: in another, a request could land on a process word."""
    return [
        known._replace(
            title=listed.name,
            configuration=listed.configuration,
            user_parameters=listed.user_parameters.encode(),
        )
        for known in card.modules
        for listed in gsd.modules
        if _is_module(listed, known)
    ]


def _is_module(listed: GsdModule, known: Module) -> bool:
    if ppo := _PPO_IN_NAME.search(match_key(listed.name)):
        sized = data_sizes(listed.configuration) == (known.size, known.size)
        return sized and known.name == f"ppo{ppo[1]}" and len(listed.configuration) <= 244
    return listed.configuration == known.configuration
