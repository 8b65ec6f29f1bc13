"""Whether an IP address, a netmask and a gateway make sense together."""

from collections.abc import Collection, Iterator

from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.values.display import compound_text
from keypad_tui.model.values.state import State

_ALL_ONES = 0xFFFFFFFF


def network_problems(state: State, edited: Collection[str]) -> Iterator[Problem]:
    """An unusual value is an error only where an edit touches it."""
    compounds = state.profile.compounds
    touched = {name: code for name, c in compounds.items() for code in c.codes if code in edited}
    if not touched:
        return
    ip, mask, gateway = (_number(state, name) for name in ("ip", "netmask", "gateway"))
    texts = {name: compound_text(state, compound) for name, compound in compounds.items()}

    def problem(level: Level, message: str, *about: str) -> Problem:
        code = next((touched[name] for name in about if name in touched), None)
        return Problem(level if code else Level.WARNING, message, code or "")

    if mask is not None and not _contiguous(mask):
        message = f"netmask {texts['netmask']} is not valid. Give one like 255.255.255.0."
        yield problem(Level.ERROR, message, "netmask")
        mask = None
    if ip is None:
        return
    if reason := _no_host(ip, mask, texts["netmask"]):
        message = f"ip {texts['ip']} is {reason}. Give the address of one host."
        yield problem(Level.ERROR, message, "ip", "netmask")
    elif ip >> 24 == 127 and "ip" in touched:
        message = f"ip {texts['ip']} is a loopback address, which suits only the simulator."
        yield problem(Level.WARNING, message, "ip")
    if mask is not None and gateway and (gateway ^ ip) & mask:
        message = (
            f"gateway {texts['gateway']} is outside the subnet of ip {texts['ip']} with netmask "
            f"{texts['netmask']}, so the drive cannot reach other networks."
        )
        yield problem(Level.WARNING, message, "gateway", "ip", "netmask")


def _number(state: State, name: str) -> int | None:
    words = [state.word(code) for code in state.profile.compounds[name].codes]
    octets = [word for word in words if word is not None and word <= 0xFF]
    return int.from_bytes(bytes(octets)) if len(octets) == len(words) else None


def _contiguous(mask: int) -> bool:
    hosts = mask ^ _ALL_ONES
    return mask != 0 and hosts & (hosts + 1) == 0


def _no_host(ip: int, mask: int | None, mask_text: str | None) -> str:
    if ip >> 24 == 0 or ip >> 24 >= 224:
        return "in a reserved or multicast range"
    if mask is None:
        return ""
    hosts = mask ^ _ALL_ONES
    if ip & hosts == 0:
        return f"the network's own address under netmask {mask_text}"
    if ip & hosts == hosts:
        return f"the broadcast address under netmask {mask_text}"
    return ""
