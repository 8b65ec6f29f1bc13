"""What the card reports about itself, in words."""

from collections.abc import Callable

from keypad_tui.links.enip import objects
from keypad_tui.links.enip.identity import CardIdentity

_STATES = {
    1: "Starting up",
    2: "Not ready",
    objects.READY: "Ready",
    objects.ENABLED: "Enabled",
    objects.STOPPING: "Stopping",
    objects.FAULT_STOP: "Fault stop",
    objects.TRIPPED: "Faulted",
}
_CONNECTIONS = {2: "faulty", 3: "none", 5: "major fault", 6: "running"}
_ALARMS = {
    objects.WARNING: "warning",
    objects.HARDWARE_TRIP: "hardware trip",
    objects.OTHER_TRIP: "trip",
}


def _alarms(status: int) -> str:
    return ", ".join(name for bit, name in _ALARMS.items() if status & bit) or "no trip or warning"


def _yes_or_no(flag: int) -> str:
    return "yes" if flag else "no"


def describe_card(
    identity: CardIdentity,
    title: str,
    number: Callable[[objects.Path], int | None],
    describe_fault: Callable[[int], str],
) -> dict[str, str]:
    wordings: dict[str, tuple[objects.Path, Callable[[int], str]]] = {
        # CIP sends the major number first, which makes it the word's low byte.
        "CIP revision": (objects.REVISION, lambda word: f"{word & 0xFF}.{word >> 8:02d}"),
        "I/O connection": (
            objects.DEVICE_STATUS,
            lambda word: _CONNECTIONS.get(word >> 4 & 0xF, "unknown"),
        ),
        "Device status": (objects.DEVICE_STATUS, _alarms),
        "CIP state": (objects.DRIVE_STATE, lambda state: _STATES.get(state, f"state {state}")),
        "Fault code": (objects.FAULT_CODE, describe_fault),
        "Run from network": (objects.CONTROL_FROM_NET, _yes_or_no),
        "Speed from network": (objects.REFERENCE_FROM_NET, _yes_or_no),
    }
    details = {"Device name": f"{identity.name} (the {title} card)".lstrip()}
    if identity.serial is not None:
        details["Serial number"] = f"0x{identity.serial:08X}"
    for label, (path, word) in wordings.items():
        if (value := number(path)) is not None:
            details[label] = word(value)
    return details
