"""How a simulated drive behaves where real ones differ, or where nobody knows."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from keypad_tui.model.errors import BadInput
from keypad_tui.model.spelling import suggestion

_CHOICES = {
    "unused": ("zero", "refuse"),
    "hidden": ("readable", "absent"),
    "offset": ("", "0", "-1"),
    "serial": ("power-cycle", "at-once"),
    "slots": ("yes", "no"),
    "running": ("no", "yes"),
    "refuse": ("", "save", "update"),
    "ignore": ("", "update"),
    "absent": ("", "update"),
    "side_effects": ("no", "yes"),
    "startup": ("ready", "config-fault", "parameter-fault", "owned"),
    "other_master": ("no", "yes"),
    "plc": ("", "off", "stop", "forward", "reverse"),
}


@dataclass(frozen=True)
class SimOptions:
    card: str = ""  # empty for the family's usual card
    unused: str = "zero"  # what a read of an unused code gives
    hidden: str = "readable"  # whether a link finds a code that the keypad hides
    offset: str = ""  # the Modbus address offset; empty for the port's usual one
    serial: str = "power-cycle"  # when new settings of the serial port take effect
    slots: str = "yes"  # whether the slot registers exist
    running: str = "no"
    refuse: str = ""  # a step that this drive takes only from its keypad
    ignore: str = ""  # a step that it acknowledges over a link, and does not carry out
    absent: str = ""  # a step that has no address
    side_effects: str = "no"  # whether some settings change others
    startup: str = "ready"  # how a PROFIBUS slave meets a new master
    other_master: str = "no"  # whether a PLC talks on the RS-485 or PROFIBUS line
    plc: str = ""  # what a pretend PLC sends to the card from the start
    trip: str = ""  # a trip that is active at the start
    leds: str = ""  # patterns that the card's LEDs are made to show, such as ERR:in-step,BUS:off
    terminals: str = ""  # inputs that are switched or have a signal, such as P1:on,I1:12
    size: str = "7.5"
    firmware: str = "1.40"
    card_version: str = "3.20"
    restart: float = 0.5  # seconds for which the card is away after Comm Update
    keypad_after: float = 0.0  # seconds from a failed Comm Update until somebody runs it by hand
    delay: float = 0.0  # seconds before each reply
    lag: float = 0.0  # seconds for which a written setting still reads as it was

    @classmethod
    def parse(cls, given: Mapping[str, str]) -> "SimOptions":
        defaults = {field.name: field.default for field in fields(cls)}
        values: dict[str, Any] = {}
        for name, text in given.items():
            if name not in defaults:
                hint = suggestion(name, defaults) or f" It takes {', '.join(defaults)}."
                raise BadInput(f'The simulator has no option "{name}".{hint}')
            if text not in _CHOICES.get(name, (text,)):
                allowed = " or ".join(filter(None, _CHOICES[name]))
                raise BadInput(f'"{name}={text}" is not valid. Give {allowed}.')
            values[name] = _seconds(name, text) if isinstance(defaults[name], float) else text
        return cls(**values)


def _seconds(name: str, text: str) -> float:
    try:
        if 0 <= float(text) <= 600:
            return float(text)
    except ValueError:
        pass
    raise BadInput(f'"{name}={text}" is not valid. Give 0 to 600 seconds.')


def demo_drive(model: str = "is7", card: str = "") -> str:
    """A DRIVE that answers slowly enough for each step of an apply to be watched."""
    return f"sim://{model}?{f'card={card}&' if card else ''}delay=0.02&restart=1.5"
