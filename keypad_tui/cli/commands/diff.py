import os
from contextlib import ExitStack
from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_targets
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.jobs.compare import DEFAULTS, Snapshot, compare
from keypad_tui.jobs.plan.text import EVIDENCE_KEY
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.links.address import is_drive, parse_drive
from keypad_tui.model.errors import BadInput, Exit


@click.command("diff")
@click.argument("a", shell_complete=complete_targets)
@click.argument("b", required=False, shell_complete=complete_targets)
@drive_job
def command(session: Session, a: str, b: str | None) -> Exit:
    """Compare two targets, or one with `defaults`.

    A project alone is compared with the drive at its link, and a FOLDER with all its drives.

    \b
    Example:
      keypad diff before.toml sim://is7
    """
    console = session.console
    if os.path.isdir(a) and a != DEFAULTS:  # noqa: PTH112  # Path would raise on a very long DRIVE
        from keypad_tui.cli.plant.commands import diff_folder

        return diff_folder(session, Path(a), b)
    b = b or _own_link(a)
    with ExitStack() as stack, console.progress("Reading") as progress:
        first = None if a == DEFAULTS else stack.enter_context(session.target(a))
        if first and _share_a_line(a, b):
            first = Snapshot(first, progress)
            stack.close()
        second = None if b == DEFAULTS else stack.enter_context(session.target(b))
        comparison = compare(first, second, progress)
    rows = comparison.rows
    console.table([("Code", "Name", a, b), *rows] if rows else [])
    if comparison.has_marks and not console.as_json:
        console.say(f"({EVIDENCE_KEY})")
    for remark in comparison.remarks:
        console.say(remark, "yellow")
    console.show(f"{comparison.summary}.")
    console.document(comparison.as_json())
    return Exit.DIFFERENT if rows else Exit.OK


def _share_a_line(a: str, b: str) -> bool:
    """A port opens only once, so two drives on it are read in turn."""
    return is_drive(a) and is_drive(b) and parse_drive(a).line == parse_drive(b).line


def _own_link(a: str) -> str:
    link = "" if is_drive(a) or a == DEFAULTS else ProjectTarget(Path(a)).project.link
    if not link:
        raise BadInput(f"Name what to compare {a} with: a DRIVE, a project, or defaults.")
    return link
