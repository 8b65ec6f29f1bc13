import itertools
from collections.abc import Iterator

import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.console import Console, aligned
from keypad_tui.cli.options import drive_job
from keypad_tui.cli.session import Session
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.cyclic.exchange import Exchange, Seen, SeenMessage
from keypad_tui.jobs.cyclic.reading import CyclicReader
from keypad_tui.jobs.target.connection import KEEP_ALIVE_INTERVAL
from keypad_tui.jobs.target.watch import now
from keypad_tui.model.errors import BadInput


@click.command("cyclic")
@click.argument("drive", shell_complete=complete_drives)
@click.option("--follow", is_flag=True, help="Print the words again at each change, until Ctrl+C.")
@click.option("--count", type=click.IntRange(1), help="Follow them for this many readings.")
@click.option(
    "--module",
    default="",
    metavar="NAME",
    help='What the PLC uses: an SI-P1 module, or "Modbus TCP" on the Ethernet card.',
)
@drive_job
def command(session: Session, drive: str, follow: bool, count: int | None, module: str) -> None:
    """Show the words that the drive and the PLC exchange.

    It also says what the PLC must send next for the motor to run. It only reads, so it works
    over RS-485 while the PLC has the card.

    \b
    Example:
      keypad cyclic "sim://is7?plc=forward"
    """
    console = session.console
    if console.as_json and (follow or count):
        raise BadInput("--json gives one reading. Leave out --follow and --count.")
    readings = count or (None if follow else 1)
    with session.drive(drive) as connection, stop_request() as stop:
        reader, shown = CyclicReader(connection, module), None
        for taken in itertools.count(1):
            exchange = reader.read()
            if exchange != shown and not console.as_json:
                _show(console, exchange, timed=readings != 1)
            shown = exchange
            if taken == readings or stop.wait(KEEP_ALIVE_INTERVAL):
                break
    if not console.as_json:
        if others := [f'"{each}"' for each in reader.modules if each != reader.module]:
            console.say(f"If the PLC uses something else, add --module {' or '.join(others)}.")
        for line in exchange.legend:
            console.say(line)
    console.document(exchange.as_json())


def _show(console: Console, exchange: Exchange, *, timed: bool) -> None:
    lines = [f"At {now():%H:%M:%S}"] if timed else []
    for message in exchange.messages:
        lines += [message.heading, *_word_lines(message), ""]
    lines += [*aligned(exchange.facts), *exchange.all_notes]
    for line in [*lines, ""] if timed else lines:
        console.stream(line)


def _word_lines(message: SeenMessage) -> Iterator[str]:
    rows = [
        (
            word.place or "-",
            word.word.evidence.marked(word.word.name),
            word.raw_text,
            "" if word.bits else word.text,
            word.how,
        )
        for word in message.words
    ]
    filled = [column for column in zip(*rows, strict=True) if any(column)]
    for word, line in zip(message.words, aligned(zip(*filled, strict=True)), strict=True):
        yield f"  {line}"
        if word.seen is not Seen.NO:
            yield from (f"       bit {b.number:<2}  {b.digit}  {b.name}" for b in word.bits)
