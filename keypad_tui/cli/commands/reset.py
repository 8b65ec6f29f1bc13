import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.jobs.apply.apply import refuse_read_only
from keypad_tui.jobs.reset import (
    RESET_WARNING,
    active_trips,
    check_clearable,
    check_resettable,
    clear_history,
    cleared_text,
    reset_trip,
)
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.errors import Exit


@click.command("reset")
@click.argument("drive", shell_complete=complete_drives)
@click.option("--history", is_flag=True, help="Clear the card's fault history, and reset nothing.")
@drive_job
def command(session: Session, drive: str, history: bool) -> Exit:
    """Reset a trip. If a run command is present, the motor may start.

    \b
    Example:
      keypad reset sim://is7
    """
    with session.drive(drive) as connection:
        return (_clear_history if history else _reset)(session.console, connection)


def _reset(console: Console, connection: Connection) -> Exit:
    if not (trips := active_trips(connection)):
        console.show("There is no active trip to reset.")
        console.document({"ok": True, "changed": False, "trips": []})
        return Exit.OK
    console.show(f"Active: {', '.join(trips)}.")
    check_resettable(connection)
    console.say(f"DANGER: {RESET_WARNING}", "red")
    if not _confirmed(console, connection, "Reset the trip?"):
        console.document({"ok": False, "changed": False, "trips": trips})
        return Exit.DIFFERENT
    console.changed = True
    if still := reset_trip(connection):
        console.show(f"Reset was sent, but {', '.join(still)} is still active.", "red")
    else:
        console.show("Reset. The drive reports no trip now.", "green")
    console.document({"ok": not still, "changed": True, "trips": still})
    return Exit.INCOMPLETE if still else Exit.OK


def _clear_history(console: Console, connection: Connection) -> Exit:
    check_clearable(connection)
    if not _confirmed(console, connection, "Clear the card's fault history? There is no undo."):
        console.document({"ok": False, "changed": False})
        return Exit.DIFFERENT
    console.changed = True
    read_back = clear_history(connection)
    console.show(cleared_text(read_back), "green")
    console.document({"ok": True, "changed": True, "read_back": read_back})
    return Exit.OK


def _confirmed(console: Console, connection: Connection, question: str) -> bool:
    refuse_read_only(connection)
    with connection.keep_alive():
        if console.confirm(question):
            return True
    console.say("Nothing was written. To continue, answer yes or give --yes.")
    return False
