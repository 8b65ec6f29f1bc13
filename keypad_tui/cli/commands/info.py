import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.jobs.target.info import read_info


@click.command("info")
@click.argument("drive", shell_complete=complete_drives)
@drive_job
def command(session: Session, drive: str) -> None:
    """Show a drive's model, size, firmware, cards and state.

    \b
    Example:
      keypad info sim://is7
    """
    with session.drive(drive) as connection:
        info = read_info(connection)
    session.console.table(info.rows.items())
    session.console.document(info._asdict())
