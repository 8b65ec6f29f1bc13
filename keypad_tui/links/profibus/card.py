"""What a master must know of a card: its ident number and its modules."""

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
