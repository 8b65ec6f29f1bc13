"""The real keypad process on a pseudo-terminal, with pyte playing the terminal."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios
import time

import pyte

from tests.support.user import WAIT_SECONDS, prose

UP, DOWN, RIGHT, LEFT = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
HOME, END, PAGE_UP, PAGE_DOWN = "\x1b[H", "\x1b[F", "\x1b[5~", "\x1b[6~"
ESC, ENTER = "\x1b", "\r"

# Only a controlling terminal sends SIGHUP when it closes.
_AS_AFTER_LOGIN = (
    "import fcntl, runpy, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0); "
    "runpy.run_module('keypad_tui', run_name='__main__')"
)
_INHERITED = ("COLORTERM", "COLUMNS", "FORCE_COLOR", "LINES", "NO_COLOR", "TERM_PROGRAM")


class Terminal:
    """It reads the program's output only while it waits for something.

    Set `answers` to False for a terminal that takes output and answers no status request.
    `command` runs another program, such as ssh, in place of keypad.
    """

    def __init__(self, *arguments, size=(80, 24), command=None, **variables):
        self.answers = True
        self.screen = pyte.Screen(*size)
        self.screen.write_process_input = lambda answer: self.answers and self.send(answer)
        self.output = bytearray()
        self._text = ""
        self._stream = pyte.ByteStream(self.screen)
        self._ours, self._theirs = os.openpty()
        termios.tcsetwinsize(self._ours, size[::-1])
        self.first_settings = self.settings
        environment = {name: v for name, v in os.environ.items() if name not in _INHERITED}
        self.process = subprocess.Popen(
            [*(command or [sys.executable, "-c", _AS_AFTER_LOGIN]), *map(str, arguments)],
            stdin=self._theirs,
            stdout=self._theirs,
            stderr=self._theirs,
            env=environment | {"TERM": "xterm-256color", "PYTHONUTF8": "1"} | variables,
            start_new_session=True,
        )

    def close(self):
        self.process.kill()
        self.hang_up()
        self.process.wait()

    def hang_up(self):
        if self._ours is not None:
            os.close(self._theirs)
            os.close(self._ours)
            self._ours = None

    def stop_reading(self):
        """From now on every write blocks, as it does once a dead SSH link's buffers are full."""
        termios.tcflow(self._theirs, termios.TCOOFF)

    @property
    def settings(self):
        return termios.tcgetattr(self._ours)

    @property
    def input_is_taken(self):
        waiting = fcntl.ioctl(self._theirs, termios.FIONREAD, bytes(4))
        return struct.unpack("i", waiting) == (0,)

    def send(self, *parts):
        os.write(self._ours, b"".join(p if isinstance(p, bytes) else p.encode() for p in parts))
        return self

    def read_for(self, seconds):
        """What the program writes in this time."""
        start, deadline = len(self.output), time.monotonic() + seconds
        sources = [] if self._ours is None else [self._ours]
        while select.select(sources, [], [], max(deadline - time.monotonic(), 0))[0]:
            data = os.read(self._ours, 65536)
            self.output += data
            self._stream.feed(data)
        return bytes(self.output[start:])

    @property
    def text(self):
        # pyte is slow at this, and a wait asks often.
        if self.screen.dirty:
            self.screen.dirty.clear()
            self._text = "\n".join(line.rstrip() for line in self.screen.display)
        return self._text

    @property
    def cells(self):
        rows = (self.screen.buffer[y] for y in range(self.screen.lines))
        return [row[x] for row in rows for x in range(self.screen.columns)]

    def cell_at(self, label):
        """The first cell of this text where it stands furthest left."""
        rows = enumerate(self.screen.display)
        x, y = min((row.index(label), y) for y, row in rows if label in row)
        return self.screen.buffer[y][x]

    def sees(self, phrase):
        return prose(phrase) in prose(self.text)

    def wait_until(self, condition, what="that"):
        deadline = time.monotonic() + WAIT_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain for {what}:\n{self.text}"
            self.read_for(0.03)
        return self

    def wait_for(self, *phrases):
        return self.wait_until(lambda: all(map(self.sees, phrases)), phrases)

    def wait_exit(self):
        self.wait_until(lambda: self.process.poll() is not None, "the program to end")
        self.read_for(0)
        return self.process.returncode
