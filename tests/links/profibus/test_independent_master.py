"""pyprofibus, in its own process, starts our simulated slaves."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.links.profibus.bench import GSD, SET_PRM

pytestmark = pytest.mark.skipif(not find_spec("pyprofibus"), reason="pyprofibus is not installed")

CONFIG = """
[PHY]
type=serial
dev={port}
baud=19200
[DP]
master_class=1
master_addr=2
[SLAVE_0]
addr={station}
gsd={gsd}
watchdog_ms=20000
module_0={module}
input_size=12
output_size=12
"""


def exchange(wire, folder, gsd, module, *steps):
    config = folder / "master.conf"
    port, station = wire.server.terminal.name, wire.slave.station
    config.write_text(CONFIG.format(port=port, station=station, gsd=GSD / gsd, module=module))
    script = Path(__file__).with_name("pyprofibus_master.py")
    run = subprocess.run(
        [sys.executable, script, config, *steps], capture_output=True, text=True, timeout=60
    )
    assert run.returncode == 0, run.stderr
    assert (wire.slave.exchanging, wire.slave.owner) == (True, 2)
    return run.stdout.splitlines()[-len(steps) :]


def test_it_writes_and_reads_the_is7_by_pkw(bench, tmp_path, keypad):
    wire = bench()
    steps = ("2011 0300 0000 0032 0000 0000", "1003 0000 0000 0000 0000 0000")
    written, model = exchange(wire, tmp_path, "is7.gsd", "PPO Type 1", *steps)
    assert written.startswith("10 11 03 00 00 00 00 32")
    assert model.startswith("10 03 00 00 00 00 00 0B")
    assert list(wire.drive.writes) == [(0x1103, 50)]

    claims = len(wire.tap.data(SET_PRM))
    run = keypad("info", wire.link, "--yes")
    assert "belongs to master 2" in run.text
    assert len(wire.tap.data(SET_PRM)) == claims


def test_it_reads_the_yaskawa_through_the_si_p1(bench, tmp_path):
    steps = ("0000 0000 03 0200 02 0000 00 00", "0000 0000 03 0200 02 0000 00 80")
    _, answer = exchange(bench("f7"), tmp_path, "si-p1.gsd", "Extended Data 2", *steps)
    assert answer.startswith("00 22 00 00 03 02 00 02 00 64 00")
    assert int(answer[-2:], 16) & 0xE0 == 0xE0
