from pathlib import Path

import click

from keypad_tui.cli.console import Console
from keypad_tui.cli.options import job
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.plant.simulation import USUAL_PORT, simulated_plant


@click.command("simplant")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    default=USUAL_PORT,
    show_default=True,
    help="The Ethernet drives' TCP port.",
)
@job
def command(console: Console, folder: Path, port: int) -> None:
    """Serve a simulated plant of mixed drives, and write their projects into FOLDER.

    Projects that are there from an earlier start are kept.

    \b
    Example:
      keypad simplant plant
    """
    with stop_request() as stop, simulated_plant(folder, port) as plant:
        console.table([(str(each.path), each.link) for each in plant])
        drives = [{"file": str(each.path), "link": each.link} for each in plant]
        console.document({"folder": str(folder), "drives": drives})
        console.say(f"Simulating {len(plant)} drives. In another terminal: keypad diff {folder}")
        console.say("Ctrl+C stops it.")
        while not stop.wait(0.2):
            pass
