"""Configure LS Electric iS7 and Yaskawa motor drives.

    with keypad_tui.open("sim://is7") as drive:
        plan = keypad_tui.plan(drive, {"DRV-03": 5})
        result = keypad_tui.apply(drive, plan)

The names in `__all__` are the public API. Every other name in this package is private.
"""

from typing import TYPE_CHECKING

from keypad_tui.model.errors import BadInput, KeypadError, LinkError, Refused, StalePlan
from keypad_tui.version import __version__ as __version__

if TYPE_CHECKING:
    from keypad_tui.jobs.api import apply, open, plan, read

__all__ = [
    "BadInput",
    "KeypadError",
    "LinkError",
    "Refused",
    "StalePlan",
    "apply",
    "open",
    "plan",
    "read",
]


def __getattr__(name: str) -> object:
    # Every command imports this package first, and most need few of the jobs.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from keypad_tui.jobs import api

    return getattr(api, name)
