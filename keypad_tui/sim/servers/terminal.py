"""A pseudo-terminal that stands in for a USB serial adapter. POSIX only."""

import contextlib
import os
import select
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from keypad_tui.model.errors import BadInput
from keypad_tui.sim.faults import HangUp
from keypad_tui.sim.modbus import Responder

if sys.platform != "win32":
    import termios
    import tty

_POLL = 0.02
_PULLED_FOR = 0.3


class Terminal:
    """With a `path`, that symlink follows the terminal, so a pulled adapter can come back.
    `chatter` is what another master says whenever the line is quiet."""

    def __init__(
        self,
        responder: Responder,
        path: Path | None = None,
        baud: int = 9600,
        on_baud: Callable[[int | None], None] = lambda _: None,
        chatter: bytes = b"",
    ) -> None:
        if sys.platform == "win32":
            raise BadInput("Windows has no pseudo-terminals. Use --link tcp, or sim://.")
        if path and path.exists() and not path.is_symlink():
            raise BadInput(f"{path} exists already. Give a new name for the port.")
        self.responder = responder
        self._path = path
        self._baud = baud
        self._on_baud = on_baud
        self._chatter = chatter
        self._rates = {
            getattr(termios, n): int(n[1:]) for n in dir(termios) if n[1:].isdigit() and n[0] == "B"
        }
        self._stop = threading.Event()
        self._sending = threading.Lock()
        self._plugged = False
        self._plug_in()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def _plug_in(self) -> None:
        # Our own descriptor of the client's end keeps the terminal alive between clients.
        self._ours, self._theirs = os.openpty()
        self._plugged = True
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        settings = termios.tcgetattr(self._theirs)
        settings[4] = settings[5] = getattr(termios, f"B{self._baud}", termios.B9600)
        termios.tcsetattr(self._theirs, termios.TCSANOW, settings)
        self.name = os.ttyname(self._theirs)
        if self._path:
            try:
                self._path.unlink(missing_ok=True)
                self._path.symlink_to(self.name)
            except OSError as error:
                raise BadInput(
                    f"Cannot make {self._path}: {error.strerror}. Choose another."
                ) from None
            self.name = str(self._path)

    def _unplug(self) -> None:
        with self._sending:
            self._plugged = False
            if self._path:
                self._path.unlink(missing_ok=True)
            os.close(self._ours)
            os.close(self._theirs)

    def send(self, data: bytes) -> None:
        # With no client reading, the buffer fills; a real wire would lose the bytes too.
        with self._sending, contextlib.suppress(BlockingIOError):
            if self._plugged:
                os.write(self._ours, data)

    def _run(self) -> None:
        while not self._stop.is_set():
            if not select.select([self._ours], [], [], _POLL)[0]:
                if self._chatter:
                    self.send(self._chatter)
                continue
            self._on_baud(self._rates.get(termios.tcgetattr(self._theirs)[5]))
            try:
                with contextlib.suppress(BlockingIOError):
                    self.responder.feed(os.read(self._ours, 4096), self.send)
            except HangUp:
                self._unplug()
                if self._stop.wait(_PULLED_FOR):
                    return
                self._plug_in()
        self._unplug()

    def close(self) -> None:
        self._stop.set()
        self._thread.join()
