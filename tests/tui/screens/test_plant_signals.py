"""The real program on a terminal, ended while a drive of its plant is taking a write."""

import os
import select
import signal
import subprocess
import sys
import time

import pytest

pty = pytest.importorskip("pty", exc_type=ImportError)


@pytest.mark.parametrize("ending", ["SIGTERM", "hang-up"])
def test_the_write_in_hand_is_finished_and_journalled(plant, served, hold_writes, keypad, ending):
    drive, link = served("tcp", timeout=30)
    plant("a", link, "DRV-03 = 5", "DRV-04 = 6")
    arrived, release = hold_writes(drive)
    # With no time to tidy up, a launcher that did not wait would be gone at once.
    program = (
        "from keypad_tui.tui import launch, settings\n"
        "launch._TIDY_SECONDS = 0\n"
        "launch.run_app('plant', settings.Settings())"
    )
    ours, theirs = pty.openpty()
    with (
        os.fdopen(ours, "r+b", buffering=0) as terminal,
        os.fdopen(theirs, "r+b", buffering=0) as far_end,
        subprocess.Popen(
            [sys.executable, "-c", program], stdin=far_end, stdout=far_end, stderr=far_end
        ) as process,
    ):

        def wait_until(condition):
            seen, deadline = b"", time.monotonic() + 30
            while not condition(seen):
                assert time.monotonic() < deadline, seen
                if select.select([terminal], [], [], 0.02)[0]:
                    seen += terminal.read(65536)

        try:
            wait_until(lambda seen: b"Backup" in seen)
            terminal.write(b"a")
            wait_until(lambda seen: b"Write 2 values" in seen)
            terminal.write(b"y")
            wait_until(lambda _: arrived.is_set())
            if ending == "SIGTERM":
                process.send_signal(signal.SIGTERM)
            else:
                terminal.close()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.5)
            release.set()
            process.wait(30)
        finally:
            process.kill()
    (logged,) = keypad("log", "--json").json
    assert logged["status"] != "interrupted"
    assert logged["changes"][0]["outcome"] == "done" and drive.ram["DRV-03"] == 50
