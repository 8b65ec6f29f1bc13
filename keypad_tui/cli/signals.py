"""What Ctrl+C, SIGTERM and a hang-up do to a command."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator


class Terminated(KeyboardInterrupt):
    """SIGTERM or a hang-up. Unlike Ctrl+C, it is no answer to a question."""


@contextlib.contextmanager
def orderly_end() -> Iterator[None]:
    """Let SIGTERM and a hang-up unwind the command, so that it closes its links."""
    begun = threading.Event()

    def terminate() -> None:
        # A terminal and its shell each send a hang-up, and the second must not cut the closing.
        if not begun.is_set():
            begun.set()
            raise Terminated

    with _handled(("SIGTERM", "SIGHUP"), terminate):
        yield


@contextlib.contextmanager
def stop_request() -> Iterator[threading.Event]:
    """Turn Ctrl+C, SIGTERM and a hang-up into a request that is heeded between writes."""
    stop = threading.Event()
    with _handled(("SIGINT", "SIGTERM", "SIGHUP"), stop.set):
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
