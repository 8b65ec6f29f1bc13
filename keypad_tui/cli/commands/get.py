import click

from keypad_tui.cli.completion.words import complete_codes, complete_targets
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.jobs.target.values import Value, read_values


@click.command("get")
@click.argument("target", shell_complete=complete_targets)
@click.argument("names", metavar="CODE...", nargs=-1, required=True, shell_complete=complete_codes)
@drive_job
def command(session: Session, target: str, names: tuple[str, ...]) -> None:
    """Read parameters by code, group or name.

    \b
    Example:
      keypad get sim://is7 DRV-03 "Cmd Source" ip PRT
    """
    console = session.console
    with session.target(target) as opened, console.progress("Reading") as progress:
        values = read_values(opened, names, progress)
    if file := opened.file:
        console.problems(each for each in file.project.profile_remarks if each.code in values)
    console.table(map(_row, values.values()))
    if not console.as_json and any(value.value_evidence.mark for value in values.values()):
        console.say(f"({EVIDENCE_KEY})")
    console.document({code: value.as_json() for code, value in values.items()})


def _row(value: Value) -> tuple[str, str, str]:
    remarks = ["default"] if value.source == "default" else []
    if value.hidden:
        remarks.append("hidden")
    text = f"{value.text}  ({', '.join(remarks)})" if remarks else value.text
    return value.value_evidence.marked(value.code), value.title, text
