"""What is fuzzed. Each target makes one input from its random numbers, and hands it to us."""

import os
from contextlib import suppress
from random import Random

from keypad_tui.model.errors import KeypadError
from tests.fuzz import files, frames, terminal

PARSERS = {
    "projects": files.projects,
    "lists": files.lists,
    "workbooks": files.workbooks,
    "tables": files.tables,
    "overlays": files.overlays,
    "journals": files.journals,
    "gsd": files.gsd,
    "terminal": terminal.terminal,
}
BUSES = {"modbus-rtu": frames.modbus_rtu, "modbus-tcp": frames.modbus_tcp, "enip": frames.enip}
# The simulator serves these on a pseudo-terminal.
if os.name == "posix":
    BUSES |= {"canopen": frames.canopen, "profibus": frames.profibus, "si-p1": frames.si_p1}
    BUSES["lsbus"] = frames.lsbus
TARGETS = PARSERS | BUSES


def run_case(target, seed):
    """Whether the input was taken. Any exception that comes out of here is a bug."""
    with suppress(KeypadError):
        TARGETS[target](Random(f"{target} {seed}"))
        return True
    return False
