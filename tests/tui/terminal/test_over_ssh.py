"""A real OpenSSH server on loopback, and a client that freezes while the motor runs."""

import getpass
import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from tests.support.motors import READY_TO_RUN, is_stopping
from tests.support.user import WAIT_SECONDS

SSHD = shutil.which("sshd", path=os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"]))
pytestmark = [
    pytest.mark.posix,
    pytest.mark.skipif(not (SSHD and shutil.which("ssh")), reason="needs OpenSSH"),
]


def wait_for_port(port):
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.05)
    raise AssertionError("sshd did not start")


@pytest.fixture
def ssh(tmp_path, free_port):
    """The command that logs in to a server of this test's own, with keys made for it."""
    for name in ("host", "user"):
        keygen = ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / name]
        subprocess.run(keygen, check=True)
    config, known = tmp_path / "sshd_config", tmp_path / "known_hosts"
    config.write_text(
        f"ListenAddress 127.0.0.1:{free_port}\nHostKey {tmp_path}/host\nPidFile none\n"
        f"AuthorizedKeysFile {tmp_path}/user.pub\nAuthenticationMethods publickey\n"
        "StrictModes no\nUsePAM no\nPermitUserRC no\nDisableForwarding yes\n"
    )
    known.write_text(f"[127.0.0.1]:{free_port} {(tmp_path / 'host.pub').read_text()}")
    trial = subprocess.run([SSHD, "-t", "-f", config], capture_output=True, text=True)
    if "privilege separation" in trial.stderr.lower():
        pytest.skip(trial.stderr.strip())
    with subprocess.Popen([SSHD, "-D", "-e", "-f", config]) as server:
        try:
            wait_for_port(free_port)
            options = [f"UserKnownHostsFile={known}", "IdentitiesOnly=yes", "IdentityAgent=none"]
            yield [
                *("ssh", "-tt", "-F", "none", "-i", str(tmp_path / "user"), "-p", str(free_port)),
                *(f"-o{option}" for option in [*options, "BatchMode=yes"]),
                f"{getpass.getuser()}@127.0.0.1",
            ]
        finally:
            server.terminate()


def test_the_motor_stops_when_the_ssh_client_freezes(ssh, terminal, served, record_property):
    drive, link = served("tcp", timeout=10)
    drive.preset(READY_TO_RUN)
    passed_on = [f"{k}={v}" for k, v in os.environ.items() if k.startswith(("KEYPAD", "PYTHON"))]
    remote = ["env", *passed_on, "PYTHONUTF8=1", sys.executable, "-m", "keypad_tui", "open", link]
    screen = terminal(shlex.join(remote), command=ssh).wait_for("link ok")
    screen.send("k").wait_for("Arm the run keys?").send("y").wait_for("ARMED")
    screen.send("f").wait_for("RUNNING")
    # A terminal that answers keeps it running for longer than a silent one may.
    screen.read_for(3.5)
    assert drive.motion.direction == 1

    screen.process.send_signal(signal.SIGSTOP)
    frozen_at = time.monotonic()
    screen.wait_until(lambda: is_stopping(drive), "a stop")
    record_property("seconds_to_stop", round(time.monotonic() - frozen_at, 2))

    screen.send("f").process.send_signal(signal.SIGCONT)
    screen.wait_until(lambda: not screen.sees("ARMED"), "the keys to be disarmed")
    screen.send("k").wait_for("Arm the run keys?")
    assert is_stopping(drive)
