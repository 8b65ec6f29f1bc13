import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job, wait_option
from keypad_tui.cli.review import review_and_apply
from keypad_tui.cli.session import Session
from keypad_tui.jobs.pending import plan_finish
from keypad_tui.model.errors import Exit


@click.command("finish")
@click.argument("drive", shell_complete=complete_drives)
@click.option("--id", "journal_id", metavar="ID", help="Finish this apply from keypad log.")
@click.option(
    "--save/--no-save", default=None, help="Save the values. By default, as the apply planned."
)
@wait_option
@drive_job
def command(
    session: Session, drive: str, journal_id: str | None, save: bool | None, wait: float | None
) -> Exit:
    """Finish an apply that stopped half way.

    \b
    Example:
      keypad finish /dev/ttyUSB0  # exits 2 if nothing is unfinished
    """
    with session.drive(drive, undoing=True) as connection:
        return review_and_apply(
            session.console,
            connection,
            lambda: plan_finish(connection, journal_id, save=save),
            wait,
        )
