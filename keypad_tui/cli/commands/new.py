from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_cards, complete_drives
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import force_option, job, model_option
from keypad_tui.jobs.new_project import new_project


@click.command("new")
@click.argument("file", type=click.Path(path_type=Path, dir_okay=False))
@model_option
@click.option(
    "--card",
    default="unknown",
    metavar="CARD",
    shell_complete=complete_cards,
    help="The card that the drive will have.",
)
@click.option("--name", default="", help="The drive's name. The file's name by default.")
@click.option(
    "--link",
    default="",
    metavar="DRIVE",
    shell_complete=complete_drives,
    help="Where apply will find the drive.",
)
@force_option
@job
def command(
    console: Console, file: Path, model: str, card: str, name: str, link: str, force: bool
) -> None:
    """Start an offline project.

    \b
    Example:
      keypad new pump3.toml --model is7 --card rapienet
    """
    new_project(file, model, card, name=name, link=link, replace=force)
    console.show(f"Made {file}. Edit it with keypad open, or with keypad set.")
    console.document({"ok": True, "file": str(file)})
