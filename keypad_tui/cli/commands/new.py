from pathlib import Path

import click
from click.core import ParameterSource

from keypad_tui.cli.completion.words import complete_cards, complete_drives
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import force_option, job, model_option
from keypad_tui.jobs.new_project import new_project, project_from_list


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
@click.option(
    "--from",
    "source",
    metavar="LIST",
    type=click.Path(path_type=Path, dir_okay=False),
    help="A CSV or xlsx file of codes and values, which the project will set.",
)
@force_option
@job
def command(
    console: Console,
    file: Path,
    model: str,
    card: str,
    name: str,
    link: str,
    source: Path | None,
    force: bool,
) -> None:
    """Start an offline project.

    \b
    Example:
      keypad new pump3.toml --model is7 --card rapienet
    """
    remarks = {}
    if source:
        model, card = _if_given("model", model), _if_given("card", card)
        problems = project_from_list(file, source, model, card, name=name, link=link, replace=force)
        console.problems(problems)
        remarks["problems"] = [problem.as_json() for problem in problems]
    else:
        new_project(file, model, card, name=name, link=link, replace=force)
    console.show(f"Made {file}. Edit it with keypad open, or with keypad set.")
    console.document({"ok": True, "file": str(file), **remarks})


def _if_given(option: str, value: str) -> str:
    """Where the user has not chosen, the list's rows decide."""
    source = click.get_current_context().get_parameter_source(option)
    return "" if source is ParameterSource.DEFAULT else value
