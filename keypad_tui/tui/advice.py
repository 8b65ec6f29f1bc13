"""A job's advice names flags and commands. On the screen it must name what can be done here."""

import re
from functools import lru_cache

_CARD = 'the command "Name the card" (press :)'
_JOURNAL = 'the command "Journal"'
_REWORDINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"with --card(?: si-p1)?", f"with {_CARD}"),
        (r"give --card [^\s.]+", f"say so with {_CARD}"),
        (r"give --no-save", "press s"),
        (r"unless given --no-save", "unless you press s in the review"),
        (r"Open it without --read-only", "Open it again, not read-only,"),
        (r"use --raw, or the \[raw\] table", "use the [raw] table"),
        (r", or replace it with --force", ""),
        (r"as in --encoding (\w+)", r"such as \1, with c"),
        (r"with keypad finish\b", 'with the command "Finish the last apply"'),
        (r'keypad finish "[^"]*" --id \w+', 'the command "Finish the last apply"'),
        (r"with keypad undo\b", 'with the command "Undo the last apply"'),
        (r"(use|with) keypad save\b", r'\1 the command "Save on the drive"'),
        (r"add --id [^\s.]+", f"pick it in {_JOURNAL}, and press u"),
        (r"with keypad get at", "at"),
        (r'keypad undo "[^"]*"(?: --id \w+)?', f"{_JOURNAL}, then u"),
        (r"keypad log --settle \w+", f"{_JOURNAL}, then s"),
        (r"([Ss]ee) keypad log\b", rf"\1 {_JOURNAL}"),
        (r"`keypad` alone lists", "the start screen lists"),
        (r"`keypad scan`", "Scan on the start screen"),
    )
]


@lru_cache(maxsize=512)
def for_screen(text: str) -> str:
    for pattern, replacement in _REWORDINGS:
        text = pattern.sub(replacement, text)
    return text
