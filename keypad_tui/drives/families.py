"""What the layers above need of the drive families, none of which they may import."""

from keypad_tui.drives.ls.is7 import size_word

__all__ = ["size_word"]
