"""The guard is given audit events only. No socket is opened here."""

import subprocess
import sys

import pytest

from tests.support.guard import sitecustomize as guard

ELSEWHERE = "192.0.2.1"  # reserved for documentation


@pytest.mark.parametrize(
    ("event", "arguments", "host"),
    [
        ("socket.connect", (None, (ELSEWHERE, 502)), ELSEWHERE),
        ("socket.sendto", (None, ("255.255.255.255", 44818)), "255.255.255.255"),
        ("socket.sendto", (None, ("127.255.255.255", 44818)), "127.255.255.255"),
        ("socket.sendto", (None, ("239.192.1.1", 2222)), "239.192.1.1"),
        ("socket.getaddrinfo", ("drive.invalid", 502, 0, 0, 0), "drive.invalid"),
    ],
)
def test_a_dial_beyond_loopback_is_stopped_and_logged(
    stay_on_this_computer, event, arguments, host
):
    with pytest.raises(PermissionError):
        guard._audit(event, arguments)
    # The fixture fails any test that leaves this log behind, even one that caught the error.
    assert stay_on_this_computer.read_text() == f"{host}\n"
    stay_on_this_computer.unlink()


def test_loopback_passes(stay_on_this_computer):
    guard._audit("socket.connect", (None, ("127.0.0.2", 502)))
    assert not stay_on_this_computer.exists()


def test_the_guard_hears_this_process_and_its_children(stay_on_this_computer):
    raise_event = f"import sys; sys.audit('socket.connect', None, ('{ELSEWHERE}', 502))"
    child = subprocess.run([sys.executable, "-c", raise_event], capture_output=True, text=True)
    assert "PermissionError" in child.stderr
    with pytest.raises(PermissionError):
        sys.audit("socket.connect", None, (ELSEWHERE, 502))
    assert stay_on_this_computer.read_text().split() == [ELSEWHERE, ELSEWHERE]
    stay_on_this_computer.unlink()
