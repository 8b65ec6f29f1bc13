"""The iS7's keypad groups, by which its cards name a parameter."""

# In the order of their addresses, from 0h1100 up.
GROUPS = ("DRV", "BAS", "ADV", "CON", "IN", "OUT", "COM", "APP", "AUT", "APO", "PRT", "M2")
_FIRST_PAGE = 0x11


def group_and_code(address: int) -> tuple[str, int] | None:
    page, code = divmod(address, 0x100)
    return (GROUPS[page - _FIRST_PAGE], code) if 0 <= page - _FIRST_PAGE < len(GROUPS) else None


def keypad_address(group: str, code: int) -> int:
    return (_FIRST_PAGE + GROUPS.index(group)) * 0x100 + code
