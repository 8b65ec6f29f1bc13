"""python-can's slcan interface, made fit for a busy bus and a shared computer."""

import re
import time
from collections import deque
from typing import Any

from can import Message
from can.interfaces.slcan import slcanBus

from keypad_tui.links.port_holders import ExclusiveUse
from keypad_tui.links.ports import is_pseudo_terminal
from keypad_tui.links.serial_stream import SerialStream

_LINE_END = re.compile(rb"[\r\a]")
# Id, length, then whole bytes of data and of any time stamp.
_FRAME_AT_END = re.compile(rb"t[0-9A-Fa-f]{3}[0-8](?:[0-9A-Fa-f]{2})*$")
_LONGEST_LINE = 160
_USUAL_BAUD = 115200
# The default of 1 ms would wake a waiting process a thousand times a second.
_POLL = 0.01
# On a busy computer a short one runs out by itself, which would pass for a pulled adapter.
_LEAST_WRITE_TIMEOUT = 2.0


class SlcanBus(slcanBus):
    # The protocol's S7 means 800 kbit/s, which python-can lists as 750.
    _BITRATES = slcanBus._BITRATES | {800_000: "S7"}

    def __init__(self, channel: str, **options: Any) -> None:
        self._lines: deque[bytes] = deque()
        self._part = b""
        self._exclusive: ExclusiveUse | None = None
        self._is_port = "://" not in channel
        self._has_write_timeout = not channel.lower().startswith("rfc2217://")
        if self._is_port:
            # Otherwise an adapter that another program is using would be reset.
            SerialStream(channel.partition("@")[0], _USUAL_BAUD).close()
        # The usual two seconds are for adapters that restart when their port is opened.
        if is_pseudo_terminal(channel):
            options.setdefault("sleep_after_open", 0)
        try:
            super().__init__(channel, timeout=_POLL, **options)
        except BaseException:
            self._close_port()
            raise

    @property
    def serialPortOrig(self) -> Any:  # python-can's name
        return self._port

    @serialPortOrig.setter
    def serialPortOrig(self, port: Any) -> None:
        """Lock the port as soon as python-can has opened it, before its wait of two seconds."""
        self._port = port
        if self._is_port:
            port.exclusive = True
            if descriptor := getattr(port, "fd", None):
                self._exclusive = ExclusiveUse(descriptor)

    def send(self, msg: Message, timeout: float | None = None) -> None:
        # python-can makes this the port's write timeout, which pyserial's RFC 2217 client refuses.
        super().send(
            msg, max(timeout or 0, _LEAST_WRITE_TIMEOUT) if self._has_write_timeout else None
        )

    def _read(self, timeout: float | None) -> str | None:
        """The next standard frame. python-can reads byte by byte, which falls behind a PLC's
        cyclic data, and it never gets past a line that is not text."""
        port, deadline = self.serialPortOrig, time.perf_counter() + (timeout or 0)
        while True:
            while self._lines:
                line = self._lines.popleft().lstrip(b"\n")
                # A serial server's banner may have no line end of its own.
                if frame := _FRAME_AT_END.search(line):
                    return frame[0].decode("ascii")
                if line.startswith(b"t") or not line.isascii():
                    raise ValueError("damaged line")
            waiting = port.in_waiting
            if not waiting and time.perf_counter() >= deadline:
                return None
            *lines, part = _LINE_END.split(self._part + port.read(waiting or 1))
            self._lines.extend(lines)
            self._part = part[-_LONGEST_LINE:]
            # Bytes that never make a frame must not hold the caller for ever.
            if time.perf_counter() > deadline + 1 and not any(line[:1] == b"t" for line in lines):
                return None

    def shutdown(self) -> None:
        self._unlock()
        try:
            super().shutdown()
        finally:
            self._close_port()

    def _unlock(self) -> None:
        if self._exclusive:
            self._exclusive.release()
            self._exclusive = None

    def _close_port(self) -> None:
        self._unlock()
        if port := getattr(self, "_port", None):
            port.close()
