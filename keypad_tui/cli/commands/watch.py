import contextlib
import itertools
import math
import time

import click

from keypad_tui.cli.completion.words import complete_codes, complete_drives
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.target.connection import KEEP_ALIVE_INTERVAL, Connection
from keypad_tui.jobs.target.values import read_values
from keypad_tui.jobs.target.watch import Sample, csv_header, csv_row, heading, now
from keypad_tui.model.errors import BadInput, Exit, LinkError, WrongDrive


@click.command("watch")
@click.argument("drive", shell_complete=complete_drives)
@click.argument("names", metavar="CODE...", nargs=-1, required=True, shell_complete=complete_codes)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@click.option("--count", type=click.IntRange(1), help="Stop after this many samples.")
@click.option(
    "--interval",
    type=click.FloatRange(0, 86400),
    default=0.5,
    show_default=True,
    help="Seconds between samples.",
)
@drive_job
def command(
    session: Session,
    drive: str,
    names: tuple[str, ...],
    as_csv: bool,
    count: int | None,
    interval: float,
) -> Exit:
    """Read and print values at each interval, until Ctrl+C.

    \b
    Example:
      keypad watch sim://is7 "Output Frequency" DRV-03 --csv --count 3
    """
    console = session.console
    if as_csv and console.as_json:
        raise BadInput("--csv and --json both print to stdout. Give one of them.")
    if math.isnan(interval):
        raise BadInput("--interval is not a number. Give seconds, such as 0.5.")
    kept, missed = [], 0
    with session.drive(drive) as connection, stop_request() as stop:
        first = sample = Sample(now(), read_values(connection, names, brief=True))
        widths = [12, *(max(len(heading(value)), 10) for value in first.values.values())]
        if as_csv:
            console.stream(csv_header(first.values.values()))
        elif not console.as_json:
            console.stream(_aligned(["time", *map(heading, first.values.values())], widths))
        for taken in itertools.count(1):
            due = time.monotonic() + interval
            if as_csv:
                console.stream(csv_row(sample, first.values))
            elif console.as_json:
                kept.append(sample.as_json())
            else:
                texts = [value.text for value in sample.values.values()] or ["no answer"]
                console.stream(_aligned([sample.timestamp[11:23], *texts], widths))
            if taken == count:
                break
            with (
                connection.keep_alive()
                if interval > KEEP_ALIVE_INTERVAL
                else contextlib.nullcontext()
            ):
                if stop.wait(max(due - time.monotonic(), 0)):
                    break
            sample = _next_sample(session, connection, first, reconnect=not sample.values)
            missed += not sample.values
    console.document({"samples": kept})
    return Exit.NO_LINK if missed else Exit.OK


def _next_sample(
    session: Session, connection: Connection, first: Sample, *, reconnect: bool
) -> Sample:
    try:
        if reconnect:
            connection.reconnect()
        return Sample(now(), read_values(connection, first.values, brief=True))
    except WrongDrive:
        raise
    except LinkError as error:
        if not reconnect:
            session.console.say(f"{error} Still trying.", "yellow")
        return Sample(now(), {})


def _aligned(cells: list[str], widths: list[int]) -> str:
    return "  ".join(map(str.ljust, cells, widths)).rstrip()
