"""The card's Identity object."""

from typing import NamedTuple

from keypad_tui.links.enip import objects
from keypad_tui.links.enip.session import Session
from keypad_tui.model.errors import Absent, WrongDrive


class CardIdentity(NamedTuple):
    product: int
    name: str
    serial: int | None


def read_identity(session: Session, expected: CardIdentity | None) -> CardIdentity:
    """Raises WrongDrive for anything but an iS7's card. Class 0x64 is each maker's own, so it
    means nothing before this."""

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
    if (vendor, kind) != (objects.LS_ELECTRIC, objects.INVERTER) or product not in objects.CARDS:
        raise WrongDrive(
            f'The device at {session.stream.name} is not an iS7: it calls itself "{name}", with '
            f"vendor {vendor}, device type {kind} and product {product}. Nothing was written. "
            "Check the address."
        )
    return CardIdentity(product, name, serial)


def _text(data: bytes) -> str:
    """CIP puts a length byte before the name, but the manual counts four bytes for "CENT"."""
    if data and data[0] < len(data):
        data = data[1 : 1 + data[0]]
    return "".join(filter(str.isprintable, data.decode("ascii", "replace"))).strip()
