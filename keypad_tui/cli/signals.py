"""What Ctrl+C, Ctrl+Break, SIGTERM, a hang-up and a closed window do to a command."""

import _thread
import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterator

from keypad_tui.tui.terminal.window_close import on_window_close

_ENDINGS = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")
_POLL = 0.05


class Terminated(KeyboardInterrupt):
    """Any ending but Ctrl+C. Unlike that, it is no answer to a question."""


class StopRequest:
    """Not an Event: on Windows no signal handler runs while an Event is waited for."""

    def __init__(self) -> None:
        self._set = False

    def set(self) -> None:
        self._set = True

    def is_set(self) -> bool:
        return self._set

    def wait(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not self._set and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, _POLL))
        return self._set


def delaying_window_close() -> contextlib.AbstractContextManager[None]:
    """A Windows console that is closed counts as SIGTERM, and waits for the end of this block."""
    return on_window_close(lambda: _thread.interrupt_main(signal.SIGTERM))


@contextlib.contextmanager
def orderly_end() -> Iterator[None]:
    """Let each ending unwind the command, as Ctrl+C does, so that it closes its links."""
    begun = StopRequest()

    def terminate() -> None:
        # A terminal and its shell each send a hang-up, and the second must not cut the closing.
        if not begun.is_set():
            begun.set()
            raise Terminated

    with _handled(_ENDINGS, terminate):
        yield


@contextlib.contextmanager
def stop_request() -> Iterator[StopRequest]:
    """Turn Ctrl+C and each other ending into a request that takes effect between writes."""
    stop = StopRequest()
    with _handled(("SIGINT", *_ENDINGS), stop.set):
        yield stop


@contextlib.contextmanager
def _handled(names: tuple[str, ...], action: Callable[[], None]) -> Iterator[None]:
    in_main = threading.current_thread() is threading.main_thread()
    earlier = {}
    for name in names if in_main else ():
        number = getattr(signal, name, None)
        # Under nohup, the user has asked the command to outlive its terminal.
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):
            earlier[number] = signal.signal(number, lambda *_: action())
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
