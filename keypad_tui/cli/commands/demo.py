import click

from keypad_tui.cli.completion.words import complete_cards
from keypad_tui.cli.options import ascii_option, model_option, read_only_option
from keypad_tui.cli.screen import run_screen
from keypad_tui.sim.options import demo_drive


@click.command("demo")
@model_option
@click.option(
    "--card",
    default="",
    metavar="CARD",
    shell_complete=complete_cards,
    help="The card to simulate.",
)
@read_only_option
@ascii_option
def command(model: str, card: str, read_only: bool, ascii_only: bool) -> None:
    """Open the keypad screen on a simulated drive.

    \b
    Example:
      keypad demo --card canopen
    """
    run_screen(
        demo_drive(model, card), ascii_only=ascii_only, card=card or None, read_only=read_only
    )
