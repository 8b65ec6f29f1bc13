import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.jobs.info import read_info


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
    offset = f", address offset {info.address_offset}" if info.address_offset else ""
    rows = {
        "Link": f"{info.link} ({info.protocol}{offset})",
        "Model": info.model_name,
        "Size": info.size,
        "Firmware": info.firmware,
        "Card": info.card_name + (f", version {info.card_version}" if info.card_version else ""),
        "Slots": ", ".join(info.slots),
        "State": info.state,
        "Trips": ", ".join(info.trips),
        "Warnings": ", ".join(info.warnings),
        **info.details,
    }
    session.console.table((label, text) for label, text in rows.items() if text)
    session.console.document(info._asdict())
