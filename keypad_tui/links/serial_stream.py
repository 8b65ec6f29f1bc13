"""A serial port, opened exclusively, with failures that name the port and not the drive."""

import contextlib
import errno
import sys
import time

import serial

from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import PortError

if sys.platform == "win32":
    _FAILURES: tuple[type[Exception], ...] = (OSError, ValueError)
else:
    import termios

    # pyserial lets termios.error through, and TypeError once the descriptor is gone.
    _FAILURES = (OSError, ValueError, TypeError, termios.error)

# Changing pyserial's timeout reconfigures the port, so it is set once and waits are loops.
_POLL = 0.02


class SerialStream(Stream):
    def __init__(self, name: str, baud: int, parity: str = "N", stop: int = 1) -> None:
        self.name = name
        self.character_time = (9 + (parity != "N") + stop) / baud
        try:
            self._port = serial.Serial(
                name, baud, 8, parity, stop, timeout=_POLL, write_timeout=2, exclusive=True
            )
        except _FAILURES as error:
            raise PortError(_why_not_open(name, error)) from None

    def send(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except _FAILURES:
            raise self._lost() from None

    def receive(self, timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        try:
            while timeout > 0 and not self._port.in_waiting:
                if first := self._port.read(1):
                    return first + self._port.read(self._port.in_waiting)
                timeout = deadline - time.monotonic()
            return self._port.read(self._port.in_waiting)
        except _FAILURES:
            raise self._lost() from None

    def close(self) -> None:
        with contextlib.suppress(*_FAILURES):
            self._port.close()

    def _lost(self) -> PortError:
        self.close()
        return PortError(f"The port {self.name} went away. Plug the adapter in and connect again.")


def _why_not_open(name: str, error: Exception) -> str:
    number, text = getattr(error, "errno", None), str(error)
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return (
            f"There is no serial port {name}. Plug the adapter in, and check the name: "
            "`keypad` alone lists the ports."
        )
    # Windows reports a port that is in use as PermissionError.
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return f"Another program holds {name}. Close it, and try again."
    if number in (errno.EACCES, errno.EPERM):
        return (
            f"You have no permission to open {name}. Join the port's group "
            "(sudo usermod -aG dialout $USER), and log in again."
        )
    return (
        f"Cannot set up {name}: {text}. Check that it is a serial port that takes these settings."
    )
