"""The apostrophe that keeps a spreadsheet from running a cell of our CSV as a formula."""

import re

from keypad_tui.model.safe_text import without_controls

# A text's own apostrophe gets one too, so that reading the cell back gives the same text.
_FORMULA = r"""[\s"]*['=+\-@＝＋－＠]"""
# A spreadsheet that splits at semicolons starts a new cell after one, quoted or not.
_UNGUARDED = re.compile(rf"(^|;)(?={_FORMULA})")
_GUARDED = re.compile(rf"(^|;)'(?={_FORMULA})")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def guarded_text(text: str) -> str:
    """Control characters go too, since a tab or a line break can also start a cell."""
    return _UNGUARDED.sub(r"\1'", without_controls(text))


def guarded(cell: str) -> str:
    """For a column that may hold numbers: -20.5 stays one."""
    return cell if _PLAIN_NUMBER.fullmatch(cell) else guarded_text(cell)


def unguarded(cell: str) -> str:
    return _GUARDED.sub(r"\1", cell)
