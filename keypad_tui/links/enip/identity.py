"""The card's Identity object."""

from typing import NamedTuple

from keypad_tui.links.enip import objects
from keypad_tui.links.enip.session import Session
from keypad_tui.model.errors import Absent
from keypad_tui.model.safe_text import device_text


class CardIdentity(NamedTuple):
    vendor: int
    device_type: int
    product: int
    name: str
    serial: int | None


def read_identity(session: Session, expected: CardIdentity | None) -> CardIdentity:
    def attribute(path: objects.Path) -> bytes:
        try:
            return session.get(path)
        except Absent:
            return b""

    serial = int.from_bytes(attribute(objects.SERIAL), "little") or None
    # On a network that has just lost a reply, each further question is a chance to lose another.
    if expected and serial and serial == expected.serial:
        return expected
    vendor, kind, product = (
        int.from_bytes(attribute(path), "little")
        for path in (objects.VENDOR, objects.DEVICE_TYPE, objects.PRODUCT)
    )
    name = _text(attribute(objects.PRODUCT_NAME))
    return CardIdentity(vendor, kind, product, name, serial)


def _text(data: bytes) -> str:
    """CIP puts a length byte before the name, but the manual counts four bytes for "CENT"."""
    if data and data[0] < len(data):
        data = data[1 : 1 + data[0]]
    return device_text(data)
