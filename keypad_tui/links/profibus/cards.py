"""The cards that we can be master of, by their ident numbers, and their telegrams."""

from typing import NamedTuple

from keypad_tui.links.profibus.services import data_sizes, in_hex


class Module(NamedTuple):
    name: str  # as the DRIVE option gives it
    title: str
    configuration: bytes
    has_channel: bool = True  # whether its cyclic data can carry a parameter request
    user_parameters: bytes = b""

    @property
    def size(self) -> int:
        """In bytes, and the same in both directions."""
        return data_sizes(self.configuration)[0]

    def __str__(self) -> str:
        return f"{self.title} ({in_hex(self.configuration)})"


class Card(NamedTuple):
    name: str  # as the profiles call it
    title: str
    ident: int
    family: str
    modules: tuple[Module, ...]  # the preferred one first
    has_dpv1: bool = False
    if_rejected: str = ""  # a likely cause when the card will not start


def _ppo(number: int, configuration: str) -> Module:
    data = bytes.fromhex(configuration)
    return Module(f"ppo{number}", f"PPO {number}", data, has_channel=len(data) > 1)


OLD_IS7_CARD = (
    "A likely cause is a card up to V2.01 (see COM-06), which has no parameter access: "
    "use the drive's RS-485 port."
)
# The manual gives the sizes. These bytes are PROFIdrive's usual ones for them, and unconfirmed.
IS7 = Card(
    "profibus",
    "iS7 PROFIBUS card",
    0x0A6C,
    "is7",
    (
        _ppo(1, "F3 F1"),
        _ppo(2, "F3 F5"),
        _ppo(5, "F3 F9"),
        _ppo(3, "F1"),
        _ppo(4, "F5"),
        _ppo(6, "F9"),
    ),
    has_dpv1=True,
    if_rejected=OLD_IS7_CARD,
)
# From the GSD file that the manual prints. Older SI-P cards have only the 16-word module.
SI_P1 = Card(
    "si-p1",
    "Yaskawa SI-P1",
    0x00CA,
    "yaskawa",
    (
        Module("6-word", "6-word module", bytes.fromhex("55 65")),
        Module("16-word", "16-word module", bytes.fromhex("5F 6F")),
        Module("3-word", "3-word module", bytes.fromhex("72"), has_channel=False),
    ),
)
CARDS = {card.ident: card for card in (IS7, SI_P1)}
