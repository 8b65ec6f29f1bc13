"""From a DRIVE to the arguments that python-can takes for its adapter."""

import inspect
from importlib import import_module
from typing import Any

from can import BitTiming, BusABC
from can.interfaces import BACKENDS
from can.util import cast_from_string

from keypad_tui.links.address import DriveAddress
from keypad_tui.model.errors import BadInput, PortError
from keypad_tui.model.spelling import suggestion

BITRATES = (1_000_000, 800_000, 500_000, 250_000, 125_000, 100_000, 50_000, 20_000)
# The interfaces that take no bit rate from us, and where it is set instead.
RATE_SET_ELSEWHERE = {
    "socketcan": "SocketCAN's rate belongs to the system, so set it with ip link",
    "socketcand": "the rate is set on the computer that runs socketcand",
    "serial": "the rate is set in the adapter itself",
}
# Any other would join the bus at python-can's default rate, and disturb it.
_NEED_NO_RATE = {*RATE_SET_ELSEWHERE, "slcan", "virtual", "udp_multicast"}
_EXAMPLE = "canopen://slcan?channel=/dev/ttyACM0&id=1&bitrate=500000"


def bus_arguments(address: DriveAddress) -> dict[str, Any]:
    interface, given = address.target.lower(), address.extra_options
    if interface not in BACKENDS:
        hint = suggestion(interface, BACKENDS) or f" Name one, as in {_EXAMPLE}."
        raise BadInput(f'python-can has no interface "{address.target}".{hint}')
    known = sorted({"channel", "bitrate", *_own_options(interface)})
    for name in given.keys() - known:
        hint = (
            suggestion(name, ["id", "timeout", "gap", *known])
            or f" It takes id, {', '.join(known)}."
        )
        raise BadInput(f'CANopen on {interface} has no option "{name}".{hint}')
    if not given.get("channel"):
        raise BadInput(f"The DRIVE does not say which adapter. Add channel=, as in {_EXAMPLE}.")
    rates = f"Give the bus's rate in bit/s: {', '.join(map(str, BITRATES))}."
    if "bitrate" in given and given["bitrate"] not in map(str, BITRATES):
        raise BadInput(f'"bitrate={given["bitrate"]}" is not a rate of the card. {rates}')
    if "bitrate" not in given and interface not in _NEED_NO_RATE:
        raise BadInput(f"A {interface} adapter needs bitrate=. {rates}")
    if interface == "kvaser" and (reason := why_no_rate(interface, int(given["bitrate"]))):
        raise PortError(
            f"Cannot join the bus, as {reason}. Use another adapter, or change the drive's rate "
            "over another link."
        )
    arguments: dict[str, Any] = {name: cast_from_string(text) for name, text in given.items()}
    if interface == "slcan":
        arguments["channel"] = given["channel"]
    return arguments


def why_no_rate(interface: str, bitrate: int, bus: BusABC | None = None) -> str:
    """Why an adapter cannot be set to a rate. Empty where it can, as far as is known."""
    lacks = f"the {interface} adapter cannot run at {bitrate} bit/s"
    if interface == "kvaser":
        return (
            "" if bitrate in import_module("can.interfaces.kvaser.canlib").BITRATE_OBJS else lacks
        )
    if interface == "gs_usb" and (device := getattr(bus, "gs_usb", None)):
        # As python-can will when it opens the adapter. The answer depends on the adapter's clock.
        try:
            BitTiming.from_sample_point(device.device_capability.fclk_can, bitrate, 87.5)
        except ValueError:
            return lacks
    return RATE_SET_ELSEWHERE.get(interface, "")


def _own_options(interface: str) -> set[str]:
    """python-can ignores any option that it does not know, so a misspelt one is caught here."""
    module, name = BACKENDS[interface]
    try:
        backend = getattr(import_module(module), name)
    except Exception as error:  # a vendor's driver may fail to load in any way
        raise PortError(
            f"python-can cannot load its {interface} interface: {error}. "
            "Install the adapter's driver."
        ) from None
    parameters = inspect.signature(backend).parameters.values()
    return {p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
