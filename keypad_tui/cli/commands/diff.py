from contextlib import ExitStack

import click

from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.jobs.compare import DEFAULTS, compare
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import Exit


@click.command("diff")
@click.argument("a")
@click.argument("b")
@drive_job
def command(session: Session, a: str, b: str) -> Exit:
    """Compare two targets, or one with `defaults`.

    \b
    Example:
      keypad diff before.toml sim://is7
    """
    console = session.console
    with ExitStack() as stack, console.progress("Reading") as progress:
        first, second = (
            None if text == DEFAULTS else stack.enter_context(session.target(text))
            for text in (a, b)
        )
        comparison = compare(first, second, progress)
    rows = [
        (d.parameter.code + d.parameter.evidence.mark, d.parameter.title, d.a.text, d.b.text)
        for d in comparison.differences
    ]
    console.table([("Code", "Name", a, b), *rows] if rows else [])
    for note in comparison.notes:
        console.say(note, "yellow")
    if comparison.unreachable:
        console.say(f"Out of reach, and not compared: {listing(comparison.unreachable)}.", "yellow")
    console.show(f"{len(rows) or 'No'} difference(s) in {comparison.compared} codes.")
    console.document(comparison.as_json())
    return Exit.DIFFERENT if rows else Exit.OK
