"""The card's own CIP objects, and where the manual's addresses lie among them."""

from keypad_tui.drives.ls.groups import group_and_code
from keypad_tui.links.enip.objects import AC_DRIVE, CURRENT, SPEED, Path

KEYPAD = 0x64
FREQUENCY = Path(AC_DRIVE, 1, 100)
LS_ELECTRIC, INVERTER = 259, 2
CARDS = {100: "RAPIEnet+", 11: "older Ethernet"}

# The monitor words that class 0x2A gives too, in the same units.
MONITORS = {
    0x0009: CURRENT, 0x0310: CURRENT,
    0x000A: FREQUENCY, 0x0311: FREQUENCY,
    0x0015: SPEED, 0x0312: SPEED,
}  # fmt: skip


def path_for(address: int) -> Path | None:
    group, code = group_and_code(address)
    return Path(KEYPAD, group, code) if code else MONITORS.get(address)
