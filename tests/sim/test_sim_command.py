"""`keypad sim` as a real process."""

import signal
import subprocess
import sys

import pytest

from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve
from tests.support.cli import KEYPAD


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_it_misbehaves_as_asked_and_takes_orders(keypad, tmp_path):
    port = tmp_path / "adapter"
    faults = ["--fault", "echo", "--fault", "noise", "--fault", "mute@1/write"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    arguments = [*KEYPAD, "sim", "--path", port, "--set", "DRV-03=9", *faults]
    with subprocess.Popen(arguments, text=True, bufsize=1, **pipes) as sim:
        try:
            link = sim.stdout.readline().strip() + "&timeout=0.4"
            run = keypad("set", link, "DRV-03=5", "--yes", "--no-save", "--json")
            (change,) = run.json["changes"]
            assert (change["old"], change["outcome"]) == (9, "done")
            assert "reply was lost" in change["detail"]
            print("fault none\npower-cycle", file=sim.stdin)
            assert any("Done: power-cycle" in line for line in sim.stderr)
            assert keypad("get", link, "DRV-03", "--json").json["DRV-03"]["value"] == 9
            print("terminal I1 12", file=sim.stdin)
            assert any("Done: terminal I1 12" in line for line in sim.stderr)
            assert keypad("get", link, "IN-20", "--json").json["IN-20"]["value"] == 12
        finally:
            sim.send_signal(signal.SIGTERM)
        assert sim.wait() == 0
    assert not port.is_symlink()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("scheme", "card"), [("rtu", "none"), ("profibus", "profibus")])
def test_it_plays_another_master(keypad, scheme, card):
    with serve(scheme, simulate(card=card, other_master="yes")) as server:
        run = keypad("info", f"{server.link}&listen=10", "--yes", "--trace")
    assert run.code == 3
    assert "Another master is talking" in run.text
    assert not [line for line in run.stderr.splitlines() if line.startswith(">")]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--fault", "lag"], "is not a fault"),
        (["--fault", "late@0"], "is not a fault"),
        (["--fault", "drop:7"], "is not a fault"),
        (["--option", "unusd=zero"], "unused"),
        (["--set", "DRV-03=fast"], "DRV-03"),
    ],
)
def test_bad_usage_is_named(keypad, arguments, words):
    run = keypad("sim", *arguments)
    assert run.code == 2
    assert words in run.stderr
