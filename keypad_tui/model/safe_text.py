"""Text from a user or a device, made safe for a terminal or for a file that people read."""

import re

# Controls, line breaks, lone surrogates and the overrides that turn text around.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """For a message. What cannot be seen is spelled out, as in \\x1b, and line breaks stay."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\n\u00a0" else ascii(c)[1:-1] for c in text)


def one_line(text: str) -> str:
    """For a name or a cell, where a line break would pass for a line of ours."""
    return printable(text).replace("\n", "\\n")


def without_controls(text: str) -> str:
    """For a document or a comment in a file. Each control character becomes a space."""
    return _CONTROLS.sub(" ", text).strip()


def device_text(data: bytes) -> str:
    """A name or a version that a device sends, without its padding."""
    return "".join(filter(str.isprintable, data.decode("ascii", "replace"))).strip()
