"""Fixtures for every test: no dialling beyond loopback, a private state folder, and a CLI."""

import gc
import os
import signal
import socket
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve
from keypad_tui.sim.servers.terminal import Terminal
from tests.support.cli import run_keypad
from tests.support.guard import sitecustomize as guard

ROOT = Path(__file__).parent.parent

# These need Wine and a built zip. `make test-windows` runs them.
collect_ignore = ["wine"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure():
    # Under nohup, the programs that the tests start would ignore SIGHUP too.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: None)


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    # The collector would search every imported module again and again.
    gc.freeze()
    gc.set_threshold(20_000)
    for item in items:
        if "terminal" in item.fixturenames and item.path.is_relative_to(ROOT / "tests" / "tui"):
            item.add_marker(pytest.mark.slow)
        if sys.platform == "win32" and item.get_closest_marker("posix"):
            item.add_marker(pytest.mark.skip(reason="needs POSIX"))


@pytest.fixture(autouse=sys.platform == "win32")
def skip_at_a_pseudo_terminal(monkeypatch):
    """Windows has none. A test that asks for one needs no mark, so its other links still run."""

    def skip(*_, **__):
        pytest.skip("needs a pseudo-terminal")

    monkeypatch.setattr(os, "openpty", skip, raising=False)
    monkeypatch.setattr(Terminal, "__init__", skip)


@pytest.fixture(autouse=True)
def stay_on_this_computer(monkeypatch, tmp_path_factory):
    """Fail a test that dials anything but loopback, in this process or in a Python child."""
    home = tmp_path_factory.mktemp("home")
    refused_hosts = home / "refused_hosts"
    monkeypatch.setenv("KEYPAD_HOME", str(home))
    monkeypatch.setenv(guard.LOG_VARIABLE, str(refused_hosts))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path(guard.__file__).parent), str(ROOT)]))
    yield refused_hosts
    assert not refused_hosts.exists(), f"the test connected to {refused_hosts.read_text()}"


@pytest.fixture
def keypad(tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return run_keypad


@pytest.fixture
def served():
    """served("rtu", card="canopen") gives a simulated drive, and the DRIVE that reaches it."""
    with ExitStack() as servers:

        def start(scheme, model="is7", *, place=None, timeout=0.3, **options):
            drive = simulate(model, **{"restart": "0.1", **options})
            drive.faults.late_seconds = 1.5 * timeout
            link = servers.enter_context(serve(scheme, drive, place=place or Place())).link
            return drive, f"{link}{'&' if '?' in link else '?'}timeout={timeout}"

        yield start


@pytest.fixture
def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]
