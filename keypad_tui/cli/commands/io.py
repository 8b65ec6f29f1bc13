import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.jobs.wiring import EVIDENCE_REMARK, read_wiring, remarks


@click.command("io")
@click.argument("drive", shell_complete=complete_drives)
@drive_job
def command(session: Session, drive: str) -> None:
    """Show each terminal with its function and state.

    It also says where the run command and the speed come from. It only reads.

    \b
    Example:
      keypad io sim://is7
    """
    with session.drive(drive) as connection:
        wiring, missing = read_wiring(connection)
    notes = list(remarks(wiring, missing))
    console = session.console
    rows = [(row.name, row.function, row.state, row.remark) for row in wiring.rows()]
    if rows and not console.as_json:
        console.table(rows)
        console.show()
        run, speed = wiring.run, wiring.speed
        console.table(
            [("Run from", run.name, run.detail), ("Speed from", speed.name, speed.detail)]
        )
    for remark in [*notes, EVIDENCE_REMARK] if rows else notes:
        console.say(remark)
    console.document({**wiring.as_json(), "remarks": notes})
