"""The iS7's cards name a parameter by the number of its group, and its code."""

from keypad_tui.drives.ls.model import MODEL
from keypad_tui.model.profile.loading import load_profile

# Group 1 is at 0h1100, and each group has 0x100 addresses.
GROUP_NUMBERS = range(1, 13)
_BEFORE_FIRST = 0x10


def group_and_code(address: int) -> tuple[int, int]:
    """Both are 0 outside the groups."""
    page, code = divmod(address, 0x100)
    return (page - _BEFORE_FIRST, code) if page - _BEFORE_FIRST in GROUP_NUMBERS else (0, 0)


def keypad_address(group: int, code: int) -> int:
    return (_BEFORE_FIRST + group) * 0x100 + code


def group_name(group: int) -> str:
    base = keypad_address(group, 0)
    groups = load_profile(MODEL).groups.values()
    return next((each.name for each in groups if each.base == base), f"0h{base:04X}")
