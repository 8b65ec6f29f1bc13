"""Reading the manual: its code blocks, its commands in running text, and its links."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]

_FENCED = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
_INDENTED = re.compile(r"^ {4}keypad\b.*$", re.MULTILINE)
_SPAN = re.compile(r"`([^`]+)`")


class Block(NamedTuple):
    line: int
    language: str
    text: str


def blocks(page):
    """In the order of the page. An indented command counts as a shell block."""
    text = page.read_text("utf-8")
    found = [(match.start(), match[2] or "sh", match[3]) for match in _FENCED.finditer(text)]
    prose = _FENCED.sub(lambda match: re.sub(".", " ", match[0]), text)
    found += [(match.start(), "sh", match[0]) for match in _INDENTED.finditer(prose)]
    return [Block(text.count("\n", 0, start) + 1, *rest) for start, *rest in sorted(found)]


def _prose(page):
    return _FENCED.sub("", page.read_text("utf-8"))


def mentioned_commands(page):
    return [span for span in _SPAN.findall(_prose(page)) if re.match(r"keypad\s", span)]


def links(page):
    prose = _SPAN.sub("code", _prose(page))
    found = re.findall(r'\]\(([^)\s]+)|(?:src|href)="([^"]+)"', prose)
    return [link for link in map("".join, found) if not re.match(r"\w+:", link)]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", _prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
