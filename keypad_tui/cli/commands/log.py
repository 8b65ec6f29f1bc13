import sys

import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import job
from keypad_tui.jobs.journal.entries import journal_folder
from keypad_tui.jobs.journal.log import Logged, read_log, settle
from keypad_tui.model.problems import Level, Problem


@click.command("log")
@click.argument("drive", required=False, shell_complete=complete_drives)
@click.option(
    "--last",
    "-n",
    type=click.IntRange(1, sys.maxsize),
    default=20,
    metavar="N",
    help="Show the last N applies. 20 by default.",
)
@click.option("--all", "everything", is_flag=True, help="Show the whole journal.")
@click.option(
    "--settle", "settled", metavar="ID", help="Stop the notices about this unfinished apply."
)
@job
def command(
    console: Console, drive: str | None, last: int, everything: bool, settled: str | None
) -> None:
    """Show what was written to drives: when, by whom, old and new. No drive is contacted.

    \b
    Example:
      keypad log --last 5
    """
    if settled is not None:
        entry = settle(settled)
        console.show(f"The {entry.title} counts as settled.")
        console.document({"ok": True, "settled": entry.id})
        return
    unreadable: list[str] = []
    log = read_log(drive, None if everything else last, unreadable)
    for logged in () if console.as_json else log:
        _show(console, logged)
    if not log:
        console.show(f"No apply{f' on {drive}' if drive else ''} is in {journal_folder()}.")
    console.problems(Problem(Level.WARNING, sentence) for sentence in unreadable)
    console.document([logged.as_json() for logged in log])


def _show(console: Console, logged: Logged) -> None:
    entry = logged.entry
    parts = (entry.short_id, entry.when, entry.user, logged.drive_text, logged.status_text)
    console.show("  ".join(parts), "green" if entry.ok else "yellow")
    console.table((f"  {code}", *rest) for code, *rest in logged.rows)
    for remark in logged.remarks:
        console.show(f"  {remark}")
    console.show()
