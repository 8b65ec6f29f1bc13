import sys

import click

from keypad_tui.cli.completion.words import complete_drives
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import job, read_only_option, yes_option
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.scan import Found, ScanOptions, scan
from keypad_tui.jobs.scan.found import NOTHING_FOUND, scan_summary
from keypad_tui.model.errors import Exit, LinkError

_LINK_WIDTH = 40
_STATUS_WIDTH = 60


@click.command("scan")
@click.argument("link", shell_complete=complete_drives)
@click.option("--ids", default="", metavar="1-20,30", help="The ids to ask. All by default.")
@click.option(
    "--all-settings", is_flag=True, help="Try every baud rate and frame, even after one answers."
)
@click.option("--trace", is_flag=True, help="Print each frame on stderr.")
@yes_option
@read_only_option
@job
def command(
    console: Console, link: str, ids: str, all_settings: bool, trace: bool, read_only: bool
) -> Exit:
    """Find drives, by reading only. Ctrl+C stops it and keeps what was found.

    LINK is a DRIVE without its id, or a range of hosts:

    \b
      /dev/ttyUSB0, COM3               every station, baud rate, frame and protocol
      rtu://COM3?baud=19200            every station at one setting
      lsbus://COM3                     the same, with LS INV 485 alone
      tcp://HOST, rtu+tcp://HOST:PORT  a card, a gateway or a serial server
      10.0.0.0/24, enip://10.0.0.5-40  Ethernet hosts
      canopen://slcan?channel=COM4     CANopen nodes
      profibus://COM3?baud=19200       PROFIBUS stations

    \b
    Example:
      keypad scan sim://is7
    """
    found: list[Found] = []
    code = Exit.OK
    with stop_request() as stop:
        options = ScanOptions(
            ids,
            all_settings,
            stop.is_set,
            lambda what, done, total: _status(f"Searching {what}: {done} of {total}", mute=trace),
            lambda text: _say(console, text),
            console.say if trace else None,
        )
        try:
            for each in scan(link, options):
                found.append(each)
                _show(console, each)
        except LinkError as error:
            if not found:
                raise
            _say(console, f"The scan ended early. {error}")
            code = error.exit_code
        finally:
            _status("")
    console.say(scan_summary(found, stopped=stop.is_set()))
    if not (found or stop.is_set()):
        console.say(f"{NOTHING_FOUND} `keypad doctor DRIVE` helps.")
    console.document([each.as_json() for each in found])
    return code if found else Exit.NO_LINK


def _show(console: Console, found: Found) -> None:
    _status("")
    console.show(f"{found.link:<{_LINK_WIDTH}}  {found.title}")
    if found.note:
        console.say(f"  {found.note}", "yellow")


def _say(console: Console, text: str) -> None:
    _status("")
    console.say(text, "yellow")


def _status(text: str, *, mute: bool = False) -> None:
    """One line that is written over, for a user who is watching."""
    if sys.stderr.isatty() and not mute:
        click.echo(f"\r{text:<{_STATUS_WIDTH}.{_STATUS_WIDTH}}\r", nl=False, err=True)
