"""From a DRIVE to an open link. Each link's module has a function `open_link`."""

from importlib import import_module

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link, Traffic

_MODULES = dict.fromkeys(("rtu", "tcp", "rtu+tcp"), "modbus.opening")


def open_link(address: DriveAddress, traffic: Traffic | None = None) -> Link:
    name = _MODULES.get(address.scheme, f"{address.scheme}.link")
    module = import_module(f"keypad_tui.links.{name}")
    link: Link = module.open_link(address, traffic or Traffic())
    return link
