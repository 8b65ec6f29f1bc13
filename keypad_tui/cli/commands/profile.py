import textwrap
from dataclasses import replace
from os.path import commonprefix
from pathlib import Path

import click

from keypad_tui.cli.completion.words import (
    complete_cards,
    complete_codes,
    complete_drives,
    complete_models,
)
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import (
    drive_job,
    force_option,
    job,
    json_option,
    model_option,
    yes_option,
)
from keypad_tui.cli.session import Session
from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.jobs.profiles import browse
from keypad_tui.jobs.profiles.exchange import export_table, import_table
from keypad_tui.jobs.profiles.overlay import overlay_problem, set_overlay_aside
from keypad_tui.jobs.profiles.reference import reference
from keypad_tui.jobs.profiles.verify import verify
from keypad_tui.model.errors import BadInput, Exit
from keypad_tui.model.profile.catalogue import find_model, models
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.profile import UNKNOWN_CARD

_DETAILED = 4  # up to this many parameters are shown in full
_CELL_WIDTH = 44

shipped_option = click.option("--shipped", is_flag=True, help="Leave out your overlay.")


@click.group("profile", invoke_without_command=True)
@json_option
@click.pass_context
def command(context: click.Context, as_json: bool) -> None:
    """Browse the parameter tables, compare one with a drive, and correct it.

    Alone, this lists the profiles.

    \b
    Example:
      keypad profile show DRV-03
    """
    if as_json:
        context.default_map = {name: {"as_json": True} for name in command.commands}
    if context.invoked_subcommand is None:
        context.invoke(list_command, as_json=as_json)


@command.command("list")
@job
def list_command(console: Console) -> None:
    """The models, their cards, and how well their parameters are confirmed.

    \b
    Example:
      keypad profile list
    """
    found = list(browse.list_profiles())
    console.table(
        [(*browse.LISTING_HEAD, "Overlay"), *((*p.cells, p.overlay or "-") for p in found)]
    )
    for each in found:
        if each.overlay_error:
            console.say(f"{each.overlay_error} {_reset_hint(each.model)}", "yellow")
    console.document([each._asdict() for each in found])


def _reset_hint(model: str) -> str:
    return f"To set the overlay aside: keypad profile reset --model {model}"


@command.command("show")
@click.argument("queries", metavar="[CODE|GROUP|WORDS]...", nargs=-1, shell_complete=complete_codes)
@model_option
@click.option(
    "--card",
    default=UNKNOWN_CARD,
    metavar="CARD",
    shell_complete=complete_cards,
    help="With this card's parameters.",
)
@shipped_option
@click.option("--markdown", is_flag=True, help="The family's whole reference, as shipped.")
@job
def show_command(
    console: Console, queries: tuple[str, ...], model: str, card: str, shipped: bool, markdown: bool
) -> None:
    """A profile's parameters: all of them, or those named.

    \b
    Example:
      keypad profile show --card canopen COM
    """
    if queries and queries[0].lower() in models():
        model, queries = queries[0], queries[1:]
    if markdown:
        if queries:
            raise BadInput("--markdown prints the whole reference. Leave out the codes.")
        page = reference(model)
        console.table([line] for line in page.splitlines())
        console.document({"markdown": page})
        return
    if not shipped and (problem := overlay_problem(find_model(model))):
        console.say(f"This is the shipped profile. {problem} {_reset_hint(model)}", "yellow")
        shipped = True
    profile = load_profile(model, card, user_overlay=not shipped)
    parameters = browse.select(profile, queries)
    if len(parameters) <= _DETAILED:
        for parameter in parameters:
            console.table([[parameter.label]])
            console.table(
                ("", "" if index else label, line)
                for label, text in browse.details(profile, parameter)
                for index, line in enumerate(textwrap.wrap(text, 2 * _CELL_WIDTH - 8))
            )
    else:
        rows = [
            (
                p.evidence.marked(p.code),
                p.title,
                browse.default_text(profile, p),
                textwrap.shorten(browse.values_text(profile, p), _CELL_WIDTH, placeholder=" ..."),
            )
            for p in parameters
        ]
        console.table([("Code", "Name", "Default", "Values"), *rows])
        console.table([[f"({EVIDENCE_KEY})"]])
    rows_json = [browse.parameter_json(profile, parameter) for parameter in parameters]
    console.document({"model": profile.model, "card": profile.card, "parameters": rows_json})


@command.command("verify")
@click.argument("drive", shell_complete=complete_drives)
@drive_job
def verify_command(session: Session, drive: str) -> Exit:
    """Read a whole drive, and report where it and the profile differ.

    \b
    Example:
      keypad profile verify sim://is7
    """
    console = session.console
    session.options = replace(session.options, read_only=True)
    with session.drive(drive) as connection, console.progress("Reading") as progress:
        found = verify(connection, progress)
    for table in found.tables:
        console.table(table)
    if found.absent:
        console.show(found.absent_text)
    for gap in found.gaps:
        console.say(gap, "yellow")
    console.show(found.summary)
    console.document(found.as_json())
    return Exit.DIFFERENT if found.differences else Exit.OK


@command.command("export")
@click.argument("file", type=click.Path(path_type=Path))
@model_option
@shipped_option
@force_option
@job
def export_command(console: Console, file: Path, model: str, shipped: bool, force: bool) -> None:
    """Write a model's parameter table as CSV, to correct in a spreadsheet.

    \b
    Example:
      keypad profile export is7.csv
    """
    if not shipped and (problem := overlay_problem(find_model(model))):
        raise BadInput(f"{problem} To export without the overlay, give --shipped.")
    rows = export_table(model, file, shipped=shipped, replace=force)
    console.show(f"Wrote {rows} parameters to {file}.")
    console.document({"ok": True, "file": str(file), "rows": rows})


@command.command("import")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--model",
    default="",
    shell_complete=complete_models,
    help="Where the file has no model column. is7 by default.",
)
@click.option("--encoding", default="", help="The file's code page, such as cp1252, if not UTF-8.")
@click.option("--dry-run", is_flag=True, help="Show the changes, and keep none.")
@yes_option
@job
def import_command(console: Console, file: Path, model: str, encoding: str, dry_run: bool) -> None:
    """Take a table's corrections into your overlay, which overrides the shipped profile.

    An empty cell changes nothing, and (none) clears one. A name of (none) removes the code.

    \b
    Example:
      keypad profile import is7.csv
    """
    imported = import_table(file, model, encoding=encoding, dry_run=dry_run)
    console.changed = bool(imported.corrections) and not dry_run
    console.problems(imported.warnings)
    console.table(
        (each.code, key, _short(old, new), "→", _short(new, old))
        for each in imported.corrections
        for key, old, new in each.changes
    )
    for line in imported.summary:
        console.show(line)
    console.document(imported.as_json())


def _short(text: str, other: str) -> str:
    """The part where it begins to differ from the other text."""
    shared = commonprefix([text, other])  # noqa: RUF071  # these are texts, not paths
    start = len(shared) - _CELL_WIDTH // 4
    if start > 0 and max(len(text), len(other)) > _CELL_WIDTH:
        text = f"...{text[start:]}"
    return text[: _CELL_WIDTH - 3] + "..." if len(text) > _CELL_WIDTH else text or "(none)"


@command.command("reset")
@model_option
@yes_option
@job
def reset_command(console: Console, model: str) -> None:
    """Set your overlay aside, and go back to the shipped profile. The file is kept.

    \b
    Example:
      keypad profile reset --model is7
    """
    kept = set_overlay_aside(find_model(model))
    console.changed = bool(kept)
    console.show(f"The overlay is set aside as {kept}." if kept else "There is no overlay.")
    console.document({"ok": True, "changed": bool(kept), "earlier_overlay": kept and str(kept)})
