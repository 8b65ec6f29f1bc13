"""Starting the screen in a pseudo-terminal. It needs nothing but the standard library."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time

_WAIT_SECONDS = 60  # seconds


def show_and_quit(command, expected, **process_options):
    """Wait until the screen shows `expected`, press q, and require a clean exit."""
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
    process = subprocess.Popen(command, **streams, **process_options, start_new_session=True)
    shown, pressed, deadline = b"", False, time.monotonic() + _WAIT_SECONDS
    try:
        while process.poll() is None and time.monotonic() < deadline:
            if select.select([ours], [], [], 0.05)[0]:
                shown += os.read(ours, 65536)
            if not pressed and expected.encode() in shown:
                os.write(ours, b"q")
                pressed = True
        assert (pressed, process.poll()) == (True, 0), shown[-3000:].decode(errors="replace")
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)
