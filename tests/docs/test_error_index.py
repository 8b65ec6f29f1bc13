"""Each message that errors.md quotes is in the source. `…` stands for a part that varies."""

import ast
import re

from tests.docs.pages import ROOT


def texts_of_the_source():
    for path in (ROOT / "keypad_tui").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.JoinedStr):
                yield "".join(p.value if isinstance(p, ast.Constant) else "…" for p in node.values)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield node.value


def test_each_quoted_message_is_one_of_the_tool():
    page = (ROOT / "docs/errors.md").read_text("utf-8")
    rows = re.findall(r"^\| (?!Message \|)(.+?) \|", page, re.MULTILINE)
    texts = "\0".join(texts_of_the_source())
    assert rows
    assert [row for row in rows if row.strip("`") not in texts] == []
