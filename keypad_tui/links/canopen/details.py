"""What the card reports about itself, in words."""

from collections.abc import Callable

from keypad_tui.links.canopen import objects
from keypad_tui.links.canopen.bus_events import NMT_STATES
from keypad_tui.links.canopen.objects import ObjectAddress
from keypad_tui.links.canopen.sdo import SdoChannel, Value
from keypad_tui.links.canopen.terms import CardTerms

# Gives None for an object that the card lacks.
Read = Callable[[ObjectAddress], Value | None]

# CiA 402's states: the statusword's bits that count, and their value.
_DRIVE_STATES = (
    (0x4F, 0x00, "Not ready to switch on"),
    (0x4F, 0x40, "Switch on disabled"),
    (0x6F, 0x21, "Ready to switch on"),
    (0x6F, 0x23, "Switched on"),
    (0x6F, 0x27, "Operation enabled"),
    (0x6F, 0x07, "Quick stop active"),
    (0x4F, 0x0F, "Fault reaction active"),
    (0x4F, 0x08, "Fault"),
)
_WARNING_BIT = 0x80
_ERROR_BITS = (
    "generic", "current", "voltage", "temperature", "communication", "device profile", "bit 6",
    "manufacturer",
)  # fmt: skip
_LONGEST_HEARTBEAT_WAIT = 2.5


def describe_card(channel: SdoChannel, read: Read) -> dict[str, str]:
    terms = channel.terms
    wordings: dict[str, tuple[ObjectAddress, Callable[[Value], str]]] = {
        "Device name": (objects.DEVICE_NAME, lambda value: value.text),
        "Card hardware": (objects.HARDWARE_VERSION, lambda value: value.text),
        "Card software": (objects.SOFTWARE_VERSION, lambda value: value.text),
        "CiA 402 state": (objects.STATUSWORD, lambda value: drive_state(value.number(2))),
        "Fault code": (objects.ERROR_CODE, lambda value: terms.describe_fault(value.number(2))),
        "Error register": (objects.ERROR_REGISTER, lambda value: _error_kinds(value.number(1))),
        "Error history": (
            objects.ERROR_COUNT,
            lambda value: _history(read, terms, value.number(1)),
        ),
    }
    details = {
        label: word(value) for label, (entry, word) in wordings.items() if (value := read(entry))
    }
    details["NMT state"] = _nmt_state(channel, read)
    if heard := channel.bus_events.emergencies:
        details["Emergencies heard"] = ", ".join(map(terms.describe_emergency, reversed(heard)))
    return details


def drive_state(statusword: int) -> str:
    named = (name for mask, bits, name in _DRIVE_STATES if statusword & mask == bits)
    warning = ", with a warning" if statusword & _WARNING_BIT else ""
    return f"{next(named, 'Unknown')}{warning} (0x{statusword:04X})"


def _error_kinds(register: int) -> str:
    return ", ".join(name for bit, name in enumerate(_ERROR_BITS) if register >> bit & 1) or "clear"


def _history(read: Read, terms: CardTerms, count: int) -> str:
    """The newest comes first."""
    subs = range(1, min(count, objects.KEPT_ERRORS) + 1)
    values = (read(objects.ERROR_COUNT._replace(sub=sub)) for sub in subs)
    return ", ".join(terms.describe_emergency(v.number(2)) for v in values if v) or "empty"


def _nmt_state(channel: SdoChannel, read: Read) -> str:
    """Asking by node guarding would arm the node's life guard, so we only listen."""
    heard = channel.bus_events
    if heard.nmt_state is None:
        period = read(objects.HEARTBEAT_TIME)
        seconds = period.number(2) / 1000 if period else 0
        if not seconds:
            return "unknown, as the node sends no heartbeat"
        wait = min(seconds + channel.adapter.timeout, _LONGEST_HEARTBEAT_WAIT)
        for frame in channel.adapter.frames(wait if heard.nmt_state is None else 0):
            channel.ignore(frame)
            if heard.nmt_state is not None:
                break
        if heard.nmt_state is None:
            return f"unknown, as no heartbeat came (one is due every {seconds:g} s)"
    return NMT_STATES.get(heard.nmt_state, f"state {heard.nmt_state}")
