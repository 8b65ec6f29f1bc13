"""The words of the fixed assemblies, from the CIP attributes that hold the same values."""

from collections.abc import Callable

from keypad_tui.drives.ls.enip.objects import FREQUENCY
from keypad_tui.links.enip import objects
from keypad_tui.links.enip.objects import AC_DRIVE, Path
from keypad_tui.links.link import CyclicWord

HZ_REFERENCE = Path(AC_DRIVE, 1, 101)

# The attribute for each bit.
_PARTS = {
    "cip_basic_command": {0: objects.RUN_FORWARD, 2: objects.FAULT_RESET},
    "cip_command": {0: objects.RUN_FORWARD, 1: objects.RUN_REVERSE, 2: objects.FAULT_RESET},
    "cip_basic_status": {0: objects.FAULTED, 2: objects.FORWARD},
    "cip_status": {
        0: objects.FAULTED,
        2: objects.FORWARD,
        3: objects.REVERSE,
        4: objects.IS_READY,
        5: objects.CONTROL_FROM_NET,
        6: objects.REFERENCE_FROM_NET,
        7: objects.AT_SPEED,
    },
}
_WHOLE = {
    "rpm_reference": objects.SPEED_REFERENCE,
    "rpm_actual": objects.SPEED,
    "cip_hz_reference": HZ_REFERENCE,
    "cip_hz_actual": FREQUENCY,
}


def read_cyclic_word(name: str, get: Callable[[Path], int]) -> CyclicWord | None:
    if path := _WHOLE.get(name):
        return CyclicWord(get(path), str(path))
    if parts := _PARTS.get(name):
        word = sum(bool(get(path)) << bit for bit, path in parts.items())
        classes = sorted({f"0x{path.class_code:02X}" for path in parts.values()})
        return CyclicWord(word, f"CIP class {' and '.join(classes)}", frozenset(parts))
    return None
