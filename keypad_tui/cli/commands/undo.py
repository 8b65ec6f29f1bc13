from contextlib import ExitStack

import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job, wait_option
from keypad_tui.cli.review import review_and_apply
from keypad_tui.cli.session import Session
from keypad_tui.jobs.undo import moved_to, plan_undo
from keypad_tui.model.errors import Exit, LinkError


@click.command("undo")
@click.argument("drive", shell_complete=complete_drives)
@click.option("--id", "journal_id", metavar="ID", help="Take back this apply from keypad log.")
@click.option(
    "--save/--no-save", default=None, help="Save the old values. By default, if the apply saved."
)
@wait_option
@drive_job
def command(
    session: Session, drive: str, journal_id: str | None, save: bool | None, wait: float | None
) -> Exit:
    """Take back the last apply on a drive. Each further undo goes one apply further back.

    \b
    Example:
      keypad undo /dev/ttyUSB0
    """
    console = session.console
    with ExitStack() as stack:
        try:
            connection = stack.enter_context(session.drive(drive, undoing=True))
        except LinkError:
            if not (moved := moved_to(drive)):
                raise
            console.say(f"No drive answers at {drive}. The last apply there moved it to {moved}.")
            connection = stack.enter_context(session.drive(moved, undoing=True))
        return review_and_apply(
            console,
            connection,
            lambda: plan_undo(connection, journal_id, save=save, unattended=console.yes),
            wait,
        )
