import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job, wait_option
from keypad_tui.cli.review import review_and_apply
from keypad_tui.cli.session import Session
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.model.errors import Exit


@click.command("update")
@click.argument("drive", shell_complete=complete_drives)
@click.option("--save", is_flag=True, help="Save the drive's parameters first.")
@wait_option
@drive_job
def command(session: Session, drive: str, save: bool, wait: float | None) -> Exit:
    """Run COM-94 Comm Update, which sends the settings to the card.

    \b
    Example:
      keypad update sim://is7
    """
    options = PlanOptions(force_update=True, force_save=save)
    with session.drive(drive) as connection:
        return review_and_apply(
            session.console, connection, lambda: make_plan(connection, [], options), wait
        )
