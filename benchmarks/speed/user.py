"""Using a program in a pseudo-terminal, timed by the arrival of the bytes that change it."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time
from collections import deque
from collections.abc import Callable
from typing import Self

import pyte

from benchmarks.speed.processes import Workspace, require

_QUIET = 0.02
_TIMEOUT = 60


class User:
    def __init__(
        self, workspace: Workspace, *command: str, size: tuple[int, int] = (100, 30)
    ) -> None:
        columns, lines = size
        self.bytes_received = 0
        self._screen = pyte.Screen(columns, lines)
        self._screen.write_process_input = lambda text: os.write(self._ours, text.encode())
        self._stream = pyte.ByteStream(self._screen)
        self._unseen: deque[tuple[float, bytes]] = deque()
        self._ours, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", lines, columns, 0, 0))
        terminal = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
        terminal |= {"COLUMNS": str(columns), "LINES": str(lines)}
        self._since = self._drawn_at = time.perf_counter()
        self.process = subprocess.Popen(
            command,
            cwd=workspace.folder,
            env=workspace.environment | terminal,
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            start_new_session=True,
        )
        os.close(theirs)

    @property
    def text(self) -> str:
        # Screen.display measures each character, which is too slow to do for every piece.
        rows = (self._screen.buffer[y] for y in range(self._screen.lines))
        return "\n".join("".join(row[x].data for x in range(self._screen.columns)) for row in rows)

    def press(self, keys: str) -> None:
        self._since = time.perf_counter()
        os.write(self._ours, keys.encode())

    def until(self, shown: str | Callable[[str], object]) -> float:
        """The seconds from the last key, or from the start, until the screen showed this."""
        holds = shown if callable(shown) else lambda text: shown in text
        give_up = time.monotonic() + _TIMEOUT
        while not holds(self.text):
            while not self._unseen:
                require(time.monotonic() < give_up, f"{shown} never came:\n{self.text}")
                self._listen()
            self._drawn_at, data = self._unseen.popleft()
            self._stream.feed(data)
        require(self._drawn_at > self._since, f"{shown} was there before the key:\n{self.text}")
        return self._drawn_at - self._since

    def wait(self, seconds: float, *, draw: bool = True) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self._listen(end)
            while self._unseen:
                _, data = self._unseen.popleft()
                self._stream.feed(data if draw else b"")

    def _listen(self, end: float = float("inf")) -> None:
        """Drawing waits for a pause in the output, or its time would be the program's."""
        end = min(end, time.monotonic() + 1)
        while time.monotonic() < end and select.select([self._ours], [], [], _QUIET)[0]:
            try:
                self._unseen.append((time.perf_counter(), os.read(self._ours, 65536)))
                self.bytes_received += len(self._unseen[-1][1])
            except OSError:
                require(False, f"the program ended:\n{self.text}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self._ours)
