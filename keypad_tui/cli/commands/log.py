import sys

import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import job
from keypad_tui.jobs.journal_entries import journal_folder
from keypad_tui.jobs.log import Logged, read_log, settle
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
    remarks = {
        logged.status: True,
        "not settled": logged.unfinished,
        f"takes back {entry.undoes.rpartition('-')[2]}": entry.undoes,
        f"taken back by {logged.undone_by.rpartition('-')[2]}": logged.undone_by,
        "entry damaged": entry.damaged,
    }
    status = ", ".join(remark for remark, applies in remarks.items() if applies)
    drive = f"{entry.link} ({' '.join(filter(None, (entry.model, entry.size)))})"
    heading = f"{entry.short_id}  {entry.when}  {entry.user}  {drive}  {status}"
    console.show(heading, "green" if entry.ok else "yellow")
    writes = entry.writes.values()
    console.table((f"  {w.code}", w.name, w.old_text, "→", w.new_text, w.outcome) for w in writes)
    if entry.steps:
        console.show("  " + ", ".join(f"{step}: {end}" for step, end in entry.steps.items()))
    if entry.new_link:
        console.show(f"  new address: {entry.new_link}")
    console.show()
