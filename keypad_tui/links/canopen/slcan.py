"""python-can's slcan interface, made fit for a busy bus and a shared computer."""

import os
import re
import time
from collections import deque
from typing import Any

from can.interfaces.slcan import slcanBus

from keypad_tui.links.serial_stream import SerialStream

_PSEUDO_TERMINAL = re.compile(r"/dev/(pts/\d+|ttys\d{3})")
_LINE_END = re.compile(rb"[\r\a]")
_LONGEST_LINE = 160
_USUAL_BAUD = 115200
# The default of 1 ms would wake a waiting process a thousand times a second.
_POLL = 0.01


class SlcanBus(slcanBus):
    # The protocol's S7 means 800 kbit/s, which python-can lists as 750.
    _BITRATES = slcanBus._BITRATES | {800_000: "S7"}

    def __init__(self, channel: str, **options: Any) -> None:
        self._lines: deque[bytes] = deque()
        self._part = b""
        is_port = "://" not in channel
        if is_port:
            # Otherwise an adapter that another program is using would be reset.
            SerialStream(channel.partition("@")[0], _USUAL_BAUD).close()
        # The usual two seconds are for adapters that restart when their port is opened.
        if _PSEUDO_TERMINAL.fullmatch(os.path.realpath(channel)):
            options.setdefault("sleep_after_open", 0)
        super().__init__(channel, timeout=_POLL, **options)
        if is_port:
            self.serialPortOrig.exclusive = True

    def _read(self, timeout: float | None) -> str | None:
        """The next standard frame. python-can reads byte by byte, which falls behind a PLC's
        cyclic data, and it never gets past a line that is not text."""
        port, deadline = self.serialPortOrig, time.monotonic() + (timeout or 0)
        while True:
            while self._lines:
                line = self._lines.popleft().lstrip(b"\n").decode("ascii")
                if line.startswith("t"):
                    return line
            waiting = port.in_waiting
            if not waiting and time.monotonic() >= deadline:
                return None
            *lines, part = _LINE_END.split(self._part + port.read(waiting or 1))
            self._lines.extend(lines)
            self._part = part[-_LONGEST_LINE:]
            # Bytes that never make a frame must not hold the caller for ever.
            if time.monotonic() > deadline + 1 and not any(line[:1] == b"t" for line in lines):
                return None

    def shutdown(self) -> None:
        try:
            super().shutdown()
        finally:
            self.serialPortOrig.close()
