"""A serial port, opened exclusively, with failures that name the port and not the drive."""

import contextlib
import ctypes
import errno
import re
import sys
import time
from importlib import import_module

import serial

from keypad_tui.links.port_holders import ExclusiveUse, holder_of
from keypad_tui.links.stream import Stream
from keypad_tui.links.timing import sleep_until
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import PortError

if sys.platform == "win32":
    _FAILURES: tuple[type[Exception], ...] = (OSError, ValueError)
else:
    import termios

    # pyserial lets termios.error through, and TypeError once the descriptor is gone.
    _FAILURES = (OSError, ValueError, TypeError, termios.error)

# Changing pyserial's timeout reconfigures the port, so it is set once and waits are loops.
_POLL = 0.02
# A program that is ending, or one that only probes new ports, lets go within this time.
_HOLDER_GRACE = 0.2
# Python makes a PermissionError of all four of these Windows errors.
_WINDOWS_HELD = (5, 32)
_WINDOWS_DRIVER_FAILED = (21, 31)


class SerialStream(Stream):
    """`rts` is one of `RTS_MODES`."""

    def __init__(
        self, name: str, baud: int, parity: str = "N", stop: int = 1, rts: str = "high"
    ) -> None:
        self.name = name
        self.character_time = (9 + (parity != "N") + stop) / baud
        self._rts_switches = rts.startswith("send")
        self._rts_at_rest = rts in ("high", "send-low")
        self._exclusive: ExclusiveUse | None = None
        _refuse_if_held(name)
        try:
            self._port = serial.Serial(
                name, baud, 8, parity, stop, timeout=_POLL, write_timeout=2, exclusive=True
            )
        except _FAILURES as error:
            raise PortError(_why_not_open(name, error)) from None
        if not self._rts_at_rest or self._rts_switches:
            self._rest_rts(rts)
        if sys.platform != "win32" and (descriptor := getattr(self._port, "fd", None)):
            self._exclusive = ExclusiveUse(descriptor)
            if parity != "N":
                self._check_parity(descriptor)
        if sys.platform == "win32" and parity != "N":
            _blank_bad_bytes(self._port)

    def _rest_rts(self, mode: str) -> None:
        try:
            self._port.rts = self._rts_at_rest
        except _FAILURES:
            self.close()
            raise PortError(
                f"{self.name} has no RTS line that can be set. Leave rts={mode} out, or use "
                "another adapter."
            ) from None

    def _check_parity(self, descriptor: int) -> None:
        """pyserial sends a parity bit, but does not check it. Now a bad byte is dropped."""
        if sys.platform != "win32":
            try:
                settings = termios.tcgetattr(descriptor)
                settings[0] |= termios.INPCK | termios.IGNPAR
                termios.tcsetattr(descriptor, termios.TCSANOW, settings)
            except _FAILURES as error:
                self.close()
                raise PortError(_why_not_open(self.name, error)) from None

    def send(self, data: bytes) -> None:
        try:
            if self._rts_switches:
                self._send_with_rts(data)
            else:
                self._write(data)
        except _FAILURES:
            raise self._lost() from None

    def _write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except serial.SerialTimeoutException:
            # On POSIX, pyserial also says so if the computer paused during a write that worked.
            if sys.platform == "win32" or self._port.out_waiting > len(data):
                raise

    def _send_with_rts(self, data: bytes) -> None:
        self._port.rts = not self._rts_at_rest
        try:
            started = time.perf_counter()
            self._write(data)
            # `flush` alone may return while a USB adapter still sends, and on Windows it looks
            # only every 50 ms, by when the reply is over.
            sleep_until(started + (len(data) + 1) * self.character_time)
            self._port.flush()
        finally:
            self._port.rts = self._rts_at_rest

    def receive(self, timeout: float) -> bytes:
        deadline = time.perf_counter() + timeout
        try:
            while timeout > 0 and not self._port.in_waiting:
                if first := self._port.read(1):
                    return first + self._port.read(self._port.in_waiting)
                timeout = deadline - time.perf_counter()
            return self._port.read(self._port.in_waiting)
        except _FAILURES:
            raise self._lost() from None

    def close(self) -> None:
        if self._exclusive:
            self._exclusive.release()
            self._exclusive = None
        with contextlib.suppress(*_FAILURES):
            self._port.close()

    def _lost(self) -> PortError:
        self.close()
        return PortError(
            f"The port {self.name} was disconnected. Plug the adapter in and connect again."
        )


def _blank_bad_bytes(port: serial.Serial) -> None:
    """Windows cannot drop a byte with bad parity. It can put a zero in its place, which leaves the
    damage for the checksum to find, but pyserial switches that off."""
    if handle := getattr(port, "_port_handle", None):
        win32 = import_module("serial.win32")
        settings = win32.DCB()
        if win32.GetCommState(handle, ctypes.byref(settings)):
            settings.fErrorChar, settings.ErrorChar = 1, b"\0"
            win32.SetCommState(handle, ctypes.byref(settings))


def _refuse_if_held(name: str) -> None:
    """Before opening, which would already change the holder's baud rate."""
    if holder_of(name):
        time.sleep(_HOLDER_GRACE)
        if holder := holder_of(name):
            raise PortError(f"Another program holds {name}: {holder}. Close it, and try again.")


def _windows_error(error: Exception) -> int | None:
    """pyserial keeps the number only in its text: PermissionError(13, '...', None, 31)."""
    match = re.search(r", None, ([0-9]{1,9})\)", str(error))
    return int(match[1]) if match else getattr(error, "winerror", None)


def _why_not_open(name: str, error: Exception) -> str:
    number, text = getattr(error, "errno", None), str(error)
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return Message(
            f"There is no serial port {name}. Plug the adapter in, and check the name: ",
            Advice.LIST_PORTS,
            " the ports.",
        )
    windows_error = _windows_error(error)
    if windows_error in _WINDOWS_DRIVER_FAILED:
        return (
            f"The driver of the adapter at {name} has failed (Windows error {windows_error}). "
            "Unplug the adapter and plug it in again. If that does not help, install another "
            "version of its driver in Device Manager."
        )
    denied = windows_error is None and "PermissionError" in text
    if number in (errno.EBUSY, errno.EAGAIN) or windows_error in _WINDOWS_HELD or denied:
        return f"Another program holds {name}. Close it, and try again."
    if number in (errno.EACCES, errno.EPERM) and windows_error is None:
        return (
            f"You have no permission to open {name}. Join the port's group "
            "(sudo usermod -aG dialout $USER), and log in again."
        )
    return (
        f"Cannot set up {name}: {text}. Check that it is a serial port that takes these settings."
    )
