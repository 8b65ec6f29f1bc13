import contextlib
import signal
import sys
import threading
from pathlib import Path

import click

from keypad_tui.cli.completion.words import complete_assignments, complete_cards
from keypad_tui.cli.console import Console
from keypad_tui.cli.options import job, model_option
from keypad_tui.cli.signals import stop_request
from keypad_tui.links.address import SCHEMES
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.problems import Invalid
from keypad_tui.model.values.edits import parse_assignment, resolve
from keypad_tui.sim.drive import SimulatedDrive, simulate
from keypad_tui.sim.faults import Fault
from keypad_tui.sim.servers import Place, serve

_LINKS = [name for name, kind in SCHEMES.items() if not kind.simulated]


@click.command("sim")
@model_option
@click.option(
    "--card",
    default="",
    metavar="CARD",
    shell_complete=complete_cards,
    help="The card that is fitted.",
)
@click.option(
    "--link", type=click.Choice(_LINKS), help="The bus. rtu by default, or tcp with --port."
)
@click.option("--host", default="127.0.0.1", show_default=True, help="A loopback address.")
@click.option(
    "--port", type=click.IntRange(0, 65535), help="The TCP port. Any free one by default."
)
@click.option("--path", type=click.Path(path_type=Path), help="A fixed name for the serial port.")
@click.option("--paced", is_flag=True, help="Answer as slowly as a real line does.")
@click.option(
    "--set",
    "presets",
    multiple=True,
    metavar="CODE=VALUE",
    shell_complete=complete_assignments,
    help="A value to start with.",
)
@click.option(
    "--option",
    "options",
    multiple=True,
    metavar="NAME=VALUE",
    help="A simulator option, such as unused=refuse.",
)
@click.option(
    "--plc",
    type=click.Choice(["stop", "forward", "reverse"]),
    help="Give the card a pretend PLC that sends this.",
)
@click.option(
    "--fault",
    "faults",
    multiple=True,
    metavar="KIND[@N|:CHANCE][/read|/write]",
    help=f"Misbehave: {', '.join(Fault)}.",
)
@click.option("--seed", default=0, help="The seed for the random faults.")
@job
def command(
    console: Console,
    model: str,
    card: str,
    link: str | None,
    host: str,
    port: int | None,
    path: Path | None,
    paced: bool,
    presets: tuple[str, ...],
    options: tuple[str, ...],
    plc: str | None,
    faults: tuple[str, ...],
    seed: int,
) -> None:
    """Serve a simulated drive, and print the DRIVE that reaches it.

    While it runs it takes the lines `power-cycle`, `comm-update`, `trip NAME`,
    `terminal NAME VALUE`, `plc ORDER` and `fault SPEC` on stdin. `fault none` ends all faults.

    \b
    Example:
      keypad sim --card canopen --fault late@3
    """
    behaviour = {edit.name: str(edit.value) for edit in map(parse_assignment, options)}
    behaviour.pop("model", None)
    if plc:
        behaviour["plc"] = plc
    if not card and model.lower() == "is7" and link in ("canopen", "profibus"):
        card = link
    drive = simulate(model, **{"card": card, **behaviour})
    wanted = resolve(drive.state, map(parse_assignment, presets))
    if wanted.problems:
        raise Invalid(wanted.problems)
    drive.preset(wanted.words)
    drive.faults.random.seed(seed)
    for spec in faults:
        drive.faults.add(spec)
    scheme = link or ("rtu" if port is None else "tcp")
    with (
        stop_request() as stop,
        serve(scheme, drive, place=Place(host, port or 0, path, paced)) as server,
    ):
        console.table([[server.link]])
        console.document({"link": server.link})
        console.say(
            f"Simulating the {drive.profile.title}, card: {drive.profile.card_title}. "
            "Ctrl+C stops it."
        )
        if sys.platform != "win32":
            # As a shell's background job, a read of the terminal would stop the whole process.
            signal.signal(signal.SIGTTIN, signal.SIG_IGN)
        threading.Thread(target=_run_typed_commands, args=(console, drive), daemon=True).start()
        while not stop.wait(0.2):
            pass


def _run_typed_commands(console: Console, drive: SimulatedDrive) -> None:
    # A second file object: a daemon thread that holds sys.stdin's lock would crash the exit.
    with (
        contextlib.suppress(OSError, ValueError),
        open(sys.stdin.fileno(), "rb", 0, closefd=False) as lines,
    ):
        for line in lines:
            order, _, argument = line.decode(errors="replace").strip().partition(" ")
            try:
                if order == "power-cycle":
                    drive.power_cycle()
                elif order == "comm-update":
                    drive.update_at_keypad()
                elif order == "trip":
                    drive.trip(argument)
                elif order == "terminal":
                    name, _, value = argument.strip().partition(" ")
                    drive.set_terminal(name, value)
                elif order == "plc":
                    drive.plc.switch(argument.strip())
                elif (order, argument) == ("fault", "none"):
                    drive.faults.clear()
                elif order == "fault":
                    drive.faults.add(argument)
                else:
                    console.say(
                        "Type power-cycle, comm-update, trip NAME, terminal NAME VALUE, "
                        "plc ORDER or fault SPEC."
                    )
                    continue
                console.say(f"Done: {order} {argument}".rstrip())
            except KeypadError as error:
                console.say(str(error))
