"""The colours. Text is styled with the terminal's colour names, which the theme then maps."""

from rich.terminal_theme import TerminalTheme
from textual.color import Color
from textual.theme import Theme

# All are among the 256 standard colours, so they look the same on every terminal that has those.
_BACKGROUND, _SURFACE, _PANEL, _LINE, _TEXT = "#1c1c1c", "#262626", "#303030", "#585858", "#d0d0d0"
_RED, _GREEN, _YELLOW = "#ff5f5f", "#87d787", "#ffd75f"
_BLUE, _MAGENTA, _CYAN = "#87afff", "#d787d7", "#5fd7d7"

KEYPAD_THEME = Theme(
    name="keypad",
    primary=_CYAN,
    secondary=_BLUE,
    accent=_CYAN,
    warning=_YELLOW,
    error=_RED,
    success=_GREEN,
    foreground=_TEXT,
    background=_BACKGROUND,
    surface=_SURFACE,
    panel=_PANEL,
    variables={
        "border-blurred": _LINE,
        "block-cursor-background": "#005f87",
        "block-cursor-foreground": "#ffffff",
        "block-cursor-text-style": "none",
        "block-cursor-blurred-background": "#005f87",
        "block-cursor-blurred-foreground": "#ffffff",
        "block-cursor-blurred-text-style": "none",
        "block-hover-background": _PANEL,
        "footer-background": _PANEL,
        "footer-key-foreground": _CYAN,
        "input-selection-background": "#005f87",
        "scrollbar": _LINE,
        "scrollbar-background": _SURFACE,
    },
)

_NAMED = [_BACKGROUND, _RED, _GREEN, _YELLOW, _BLUE, _MAGENTA, _CYAN, _TEXT]
NAMED_COLOURS = TerminalTheme(
    Color.parse(_BACKGROUND).rgb, Color.parse(_TEXT).rgb, [Color.parse(c).rgb for c in _NAMED]
)

# Textual's option lists drop reverse video, so their cursor needs a style that they keep.
_CURSOR_STYLE = "bold underline reverse"

# For 16 colours and for NO_COLOR: the terminal's own colours, and reverse video for the cursor.
TERMINAL_THEME = Theme(
    name="terminal",
    ansi=True,
    primary="ansi_cyan",
    secondary="ansi_blue",
    accent="ansi_cyan",
    warning="ansi_yellow",
    error="ansi_red",
    success="ansi_green",
    foreground="ansi_default",
    background="ansi_default",
    surface="ansi_default",
    panel="ansi_default",
    boost="ansi_default",
    variables={
        "ansi-background": "ansi_black",
        "ansi-foreground": "ansi_white",
        "border-blurred": "ansi_default",
        "block-cursor-background": "ansi_default",
        "block-cursor-foreground": "ansi_default",
        "block-cursor-text-style": _CURSOR_STYLE,
        "block-cursor-blurred-background": "ansi_default",
        "block-cursor-blurred-foreground": "ansi_default",
        "block-cursor-blurred-text-style": _CURSOR_STYLE,
        "footer-key-foreground": "ansi_cyan",
        "input-cursor-background": "ansi_default",
        "input-cursor-foreground": "ansi_default",
        "input-cursor-text-style": "reverse",
        "input-selection-background": "ansi_cyan",
        "input-selection-foreground": "ansi_black",
        "scrollbar": "ansi_cyan",
        "scrollbar-background": "ansi_default",
    },
)
