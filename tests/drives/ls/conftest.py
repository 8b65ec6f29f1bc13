import shutil
import struct
import subprocess
from contextlib import ExitStack, closing

import pytest

from keypad_tui.drives.opening import open_link
from keypad_tui.links.address import parse_drive
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve
from tests.support.can_peer import ScriptedNode


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def node(stack):
    return stack.enter_context(closing(ScriptedNode()))


@pytest.fixture
def opened(stack):
    return lambda drive, traffic=None: stack.enter_context(
        closing(open_link(parse_drive(drive), traffic))
    )


@pytest.fixture
def bench(stack):
    """Like `served`, but gives the server too. The long timeout suits tests that wait for none."""

    def start(scheme, *, timeout=5, host="127.0.0.1", **options):
        card = "canopen" if scheme == "canopen" else "rapienet"
        drive = simulate(card=card, restart="0.1", **options)
        server = stack.enter_context(serve(scheme, drive, place=Place(host)))
        return drive, server, f"{server.link}&timeout={timeout}"

    return start


@pytest.fixture
def tshark(tmp_path):
    """Decodes packets from a capture file that it writes itself."""
    if not shutil.which("tshark"):
        pytest.skip("tshark is not installed")

    def decode(link_type, packets, fields, *options):
        capture = tmp_path / "frames.pcap"
        capture.write_bytes(
            struct.pack("<LHHlLLL", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type)
            + b"".join(struct.pack("<4L", n, 0, len(p), len(p)) + p for n, p in enumerate(packets))
        )
        command = ["tshark", "-n", "-r", capture, *options, "-T", "fields"]
        command += [word for field in fields for word in ("-e", field)]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return [tuple(line.split("\t")) for line in output.splitlines()]

    return decode
