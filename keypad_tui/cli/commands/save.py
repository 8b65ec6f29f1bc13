import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.review import review_and_apply
from keypad_tui.cli.session import Session
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.model.errors import Exit


@click.command("save")
@click.argument("drive", shell_complete=complete_drives)
@drive_job
def command(session: Session, drive: str) -> Exit:
    """Store the values that a drive holds now: CNF-48 on an iS7, ENTER on a Yaskawa.

    This finishes an apply that had --no-save, or whose save was refused.

    \b
    Example:
      keypad save sim://f7
    """
    with session.drive(drive) as connection:
        return review_and_apply(
            session.console,
            connection,
            lambda: make_plan(connection, [], PlanOptions(force_save=True)),
        )
