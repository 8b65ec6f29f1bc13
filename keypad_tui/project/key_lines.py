"""The line on which each key of a TOML text stands, which tomllib does not tell."""

import re

_HEADER = re.compile(r"\s*\[\s*[\"']?([^\]\"']+?)[\"']?\s*\]")
_KEY = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|([^\s=#"'][^=#]*?))\s*=""")


def key_lines(text: str) -> dict[tuple[str, str], int]:
    """Lines by (table, key). A table's own header is under ("", table)."""
    lines: dict[tuple[str, str], int] = {}
    table = ""
    for number, line in enumerate(text.split("\n"), start=1):
        if header := _HEADER.match(line):
            table = header[1]
            lines.setdefault(("", table), number)
        elif key := _KEY.match(line[:200]):
            lines.setdefault((table, key[1] or key[2] or key[3] or ""), number)
    return lines
