import click

from keypad_tui.cli.completion.words import complete_targets
from keypad_tui.cli.options import ascii_option, card_option, read_only_option, yes_option
from keypad_tui.cli.screen import run_screen


@click.command("open")
@click.argument("target", shell_complete=complete_targets)
@card_option
@yes_option
@read_only_option
@ascii_option
def command(target: str, card: str | None, yes: bool, read_only: bool, ascii_only: bool) -> None:
    """Open the keypad screen on a drive, a project or a folder of projects.

    \b
    Example:
      keypad open /dev/ttyUSB0
    """
    run_screen(target, ascii_only=ascii_only, card=card, read_only=read_only, yes=yes)
