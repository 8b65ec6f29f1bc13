"""A Windows program in a console under Wine, with pyte playing the window."""

import contextlib
import json
import os
import re
import select
import socket
import subprocess
import termios
import threading
import time

import pyte

from tests.wine.wine import WAIT_SECONDS

CTRL_C, CTRL_BREAK, CLOSE_WINDOW = 0, 1, 2
_COLUMNS, _LINES = 80, 24


def _words(text):
    """Without frames and line breaks, so that a phrase is found wherever it wraps."""
    return " ".join(re.sub("[\u2500-\u259f]", " ", text).split())


class Console:
    """The screen's output comes by a socket (see workarounds.py), and printed lines by Wine's own
    console. A thread reads both all the time, since the screen checks that its terminal answers."""

    def __init__(self, wine, program, *arguments, **variables):
        self._screen, self._printed = pyte.Screen(_COLUMNS, _LINES), pyte.Screen(_COLUMNS, 200)
        self._screen.write_process_input = self.send
        self._lock = threading.RLock()
        self._closing = False
        self._ours, self._theirs = os.openpty()
        termios.tcsetwinsize(self._ours, (_LINES, _COLUMNS))
        with socket.create_server(("127.0.0.1", 0)) as server:
            server.settimeout(WAIT_SECONDS)
            port = str(server.getsockname()[1])
            self.process = subprocess.Popen(
                ["wine", program, *map(str, arguments)],
                env=wine.environment(WINE_TEST_CONSOLE=port, **variables),
                start_new_session=True,
                **dict.fromkeys(["stdin", "stdout", "stderr"], self._theirs),
            )
            self._socket, _ = server.accept()
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def _read(self):
        streams = {
            self._socket.fileno(): pyte.ByteStream(self._screen),
            self._ours: pyte.ByteStream(self._printed),
        }
        while not self._closing:
            for source in select.select(list(streams), [], [], 0.05)[0]:
                try:
                    data = os.read(source, 65536)
                except ConnectionError:
                    data = b""
                with self._lock:
                    streams[source].feed(data)
                if not data:
                    del streams[source]

    def close(self):
        self.process.kill()
        self.process.wait()
        self._closing = True
        self._reader.join()
        self._socket.close()
        os.close(self._ours)
        os.close(self._theirs)

    def send(self, keys_or_event):
        with self._lock, contextlib.suppress(ConnectionError):
            self._socket.sendall(json.dumps(keys_or_event).encode() + b"\n")
        return self

    @property
    def text(self):
        with self._lock:
            lines = [*self._screen.display, *self._printed.display]
        return "\n".join(line.rstrip() for line in lines).strip("\n")

    def sees(self, *phrases):
        shown = _words(self.text)
        return all(_words(phrase) in shown for phrase in phrases)

    def wait_until(self, condition, what="that"):
        deadline = time.monotonic() + WAIT_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain for {what}:\n{self.text}"
            time.sleep(0.1)
        return self

    def wait_for(self, *phrases):
        return self.wait_until(lambda: self.sees(*phrases), phrases)

    def follow(self, steps):
        for keys, *phrases in steps:
            self.send(keys).wait_for(*phrases)
        return self

    def wait_exit(self):
        self.wait_until(lambda: self.process.poll() is not None, "the program to end")
        return self.process.returncode
