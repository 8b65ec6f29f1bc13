"""The LEDs of a simulated iS7's card, as COM-09 shows them."""

import time

from keypad_tui.model.errors import BadInput
from keypad_tui.sim.drive import SimulatedDrive

# Whether an LED is lit in each of four half seconds.
_PATTERNS = {
    "off": (0, 0, 0, 0),
    "on": (1, 1, 1, 1),
    "blinking": (1, 0, 1, 0),
    "in-step": (1, 0, 1, 0),
    "out-of-step": (0, 1, 0, 1),
    "slow": (1, 1, 0, 0),
}


def led_word(drive: SimulatedDrive) -> int:
    patterns = _patterns(drive)
    moment = int(time.monotonic() * 2) % 4
    return sum(
        _PATTERNS[patterns.get(name, "on")][moment] << bit for bit, name in enumerate(_names(drive))
    )


def _names(drive: SimulatedDrive) -> tuple[str, ...]:
    code = drive.roles.get("card_leds")
    return drive.profile.parameter(code).bits if code else ()


def _patterns(drive: SimulatedDrive) -> dict[str, str]:
    """A card on a healthy network, unless its settings or its options say otherwise."""
    error = "off"
    if drive.profile.card == "canopen" and drive.active[drive.roles["card_station"]] == 0:
        error = "out-of-step"
    elif any(drive.ram[code] != drive.active[code] for code in drive.card_codes()):
        error = "slow"
    return {"CPU": "blinking", "ERR": error, "ERROR": error} | forced_patterns(drive)


def forced_patterns(drive: SimulatedDrive) -> dict[str, str]:
    """What the option leds=ERR:in-step,BUS:off asks for."""
    forced = {}
    for pair in filter(None, drive.options.leds.split(",")):
        name, _, pattern = pair.partition(":")
        if name.upper() not in _names(drive) or pattern not in _PATTERNS:
            raise BadInput(
                f'"leds={pair}" is not valid. Give one of {", ".join(_names(drive))}, a colon, '
                f"and one of {', '.join(_PATTERNS)}."
            )
        forced[name.upper()] = pattern
    return forced
