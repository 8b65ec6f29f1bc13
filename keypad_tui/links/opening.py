"""From a DRIVE to an open link. Each link's module has a function `open_link`."""

from importlib import import_module

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Link, Traffic

_MODULES = {"rtu": "modbus", "tcp": "modbus", "rtu+tcp": "modbus"}


def open_link(address: DriveAddress, traffic: Traffic | None = None) -> Link:
    package = _MODULES.get(address.scheme, address.scheme)
    module = import_module(f"keypad_tui.links.{package}.link")
    link: Link = module.open_link(address, traffic or Traffic())
    return link
