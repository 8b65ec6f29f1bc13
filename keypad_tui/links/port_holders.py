"""Keeping a serial port to ourselves. Windows does that unasked, but on POSIX pyserial's lock
binds only the programs that ask for it, and mbpoll and most others do not."""

import contextlib
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import subprocess

if sys.platform != "win32":
    import fcntl
    import termios

_PSEUDO_TERMINALS = "/dev/pts/"


def holder_of(name: str) -> str:
    """Another program that has this port open, such as "mbpoll (process 4711)". Empty if there
    is none, or none that we may see: only Linux tells, and only of the user's own programs."""
    if sys.platform != "linux":
        return ""
    device = os.path.realpath(name)
    if not Path(device).is_char_device():
        return ""
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if int(process.name) != os.getpid() and _holds(process, device):
                title = (process / "comm").read_text(errors="replace").strip()
                return f"{title if title.isprintable() else 'a program'} (process {process.name})"
    return ""


def _holds(process: Path, device: str) -> bool:
    files = {}
    with os.scandir(process / "fd") as entries:
        for entry in entries:
            with contextlib.suppress(OSError):  # it was closed meanwhile
                files[entry.name] = os.readlink(entry.path)  # noqa: PTH115
    if device not in files.values():
        return False
    # The program behind a pseudo-terminal, such as socat, keeps our end open without using it.
    far_end = f"tty-index:\t{device.removeprefix(_PSEUDO_TERMINALS)}\n"
    masters = (number for number, target in files.items() if target.endswith("/ptmx"))
    return not any(far_end in (process / "fdinfo" / number).read_text() for number in masters)


class ExclusiveUse:
    """Until `release`, the system lets no program but root's open the port."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._releaser: subprocess.Popen[bytes] | None = None
        if sys.platform != "win32":
            with contextlib.suppress(OSError):  # a driver without the lock still carries frames
                # Root is never locked out, so it needs no releaser.
                if os.geteuid() and os.ttyname(descriptor).startswith(_PSEUDO_TERMINALS):
                    self._releaser = _start_releaser(descriptor)
                fcntl.ioctl(descriptor, termios.TIOCEXCL)

    def release(self) -> None:
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                fcntl.ioctl(self._descriptor, termios.TIOCNXCL)
        if self._releaser:
            self._releaser.kill()
            self._releaser.communicate()


if sys.platform != "win32":

    def _start_releaser(descriptor: int) -> "subprocess.Popen[bytes]":
        """A real port is unlocked when its user dies, but a pseudo-terminal stays locked. This
        shell waits for the end of our process, and then unlocks it."""
        import subprocess

        unlock = f"import fcntl; fcntl.ioctl(1, {termios.TIOCNXCL})"
        return subprocess.Popen(
            ["/bin/sh", "-c", 'read _; exec "$0" -ISc "$1"', sys.executable, unlock],
            stdin=subprocess.PIPE,
            stdout=descriptor,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
