from contextlib import ExitStack, closing

import pytest

from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve
from keypad_tui.sim.servers.terminal import Terminal
from tests.links.profibus.bench import Bench


@pytest.fixture
def bench(tmp_path):
    """bench() is an iS7 at station 1, and bench("f7") an SI-P1 at station 3."""
    with ExitStack() as servers:

        def start(model="is7", *others, **options):
            card = "profibus" if model == "is7" else "si-p1"
            drive = simulate(model, **{"card": card, "restart": "0.1", **options})
            drive.faults.late_seconds = 0.45
            place = Place(path=tmp_path / "adapter")
            return Bench(servers.enter_context(serve("profibus", drive, *others, place=place)))

        yield start


@pytest.fixture
def terminal():
    """A pseudo-terminal with any responder behind it."""
    with ExitStack() as terminals:
        yield lambda responder: terminals.enter_context(closing(Terminal(responder)))
