"""Starting the TUI from a command."""

import gc
import sys

import click

from keypad_tui.cli.console import Console
from keypad_tui.model.errors import KeypadError

_USUAL_OBJECTS_BETWEEN_COLLECTIONS = 700


def run_screen(
    target: str | None,
    *,
    ascii_only: bool = False,
    card: str | None = None,
    read_only: bool = False,
    yes: bool = False,
) -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise click.UsageError(
            "The keypad screen needs a terminal. Over SSH use ssh -t; in a script use get and set."
        )
    from keypad_tui.tui.launch import run_app
    from keypad_tui.tui.settings import Settings

    # Unlike a command, the screen runs for hours, and its drawing leaves cycles to be collected.
    gc.freeze()
    gc.set_threshold(_USUAL_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        raise SystemExit(int(run_app(target, Settings(card, read_only, yes, ascii_only))))
    except KeypadError as error:
        Console(as_json=False, yes=False).fail(error)
        raise SystemExit(int(error.exit_code)) from None
