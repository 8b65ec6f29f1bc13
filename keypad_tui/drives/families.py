"""What the layers above need of the drive families, none of which they may import."""

from keypad_tui.drives.ls.is7 import size_word
from keypad_tui.drives.ls.model import MODEL

__all__ = ["DEFAULT_MODEL", "size_word"]

# The model that is looked for where a DRIVE names none.
DEFAULT_MODEL = MODEL
