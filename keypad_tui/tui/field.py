"""A line of typed text. As on the keypad, typing starts a new value; Right or Backspace edits."""

from keypad_tui.tui.text import SELECTED, STRONG, Line, Span, tail

_LONGEST = 400


class Field:
    def __init__(self, text: str = "") -> None:
        self.text = text
        self.fresh = bool(text)

    def insert(self, text: str) -> None:
        typed = "".join(character for character in text if character.isprintable())
        self.text = (("" if self.fresh else self.text) + typed)[:_LONGEST]
        self.fresh = False

    def take(self, key: str, character: str) -> bool:
        """Whether the key was for this field."""
        if character:
            self.insert(character)
        elif key in ("backspace", "ctrl+u", "right"):
            self.text = {"backspace": self.text[:-1], "ctrl+u": ""}.get(key, self.text)
            self.fresh = False
        else:
            return False
        return True

    def line(self, width: int) -> Line:
        if self.fresh:
            return [Span(tail(self.text, width), SELECTED)]
        return [Span(tail(self.text, width - 1), STRONG), Span(" ", SELECTED)]
