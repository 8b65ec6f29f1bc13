"""Opening a link that carries the manual's addresses as they are, whatever the drive.

Each link's module has a function `open_link`.
"""

from importlib import import_module

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link, Traffic

_MODULES = dict.fromkeys(("rtu", "tcp", "rtu+tcp"), "modbus.opening") | {"lsbus": "lsbus.link"}


def open_link(address: DriveAddress, traffic: Traffic | None = None) -> Link:
    module = import_module(f"keypad_tui.links.{_MODULES[address.scheme]}")
    link: Link = module.open_link(address, traffic or Traffic())
    return link
