"""The LEDs of a simulated iS7's card, as COM-09 shows them."""

import time

from keypad_tui.sim.drive import SimulatedDrive


def led_word(drive: SimulatedDrive) -> int:
    """CPU blinks once a second. The error LED blinks at half that rate until Comm Update."""
    half_seconds = int(time.monotonic() * 2)
    pending = any(drive.ram[code] != drive.active[code] for code in drive.card_codes())
    error = pending and half_seconds % 4 < 2
    lit = {"CPU": half_seconds % 2 == 0, "ERR": error, "ERROR": error, "LINK1": True, "BUS": True}
    names = drive.profile.parameters[drive.profile.roles["card_leds"]].bits
    return sum(lit.get(name, False) << bit for bit, name in enumerate(names))
