"""Time to finish when a Windows console is closed. Commands use it too, so it needs no Textual.

Windows ends the process as soon as its console handler returns, which is before a Python signal
handler has run. So our handler does not return until the work is done.
"""

import ctypes
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

# CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT and CTRL_SHUTDOWN_EVENT. Ctrl+C and Ctrl+Break are signals.
_CLOSING_EVENTS = (2, 5, 6)
# Windows waits about five seconds.
_TIMEOUT = 4.8

_blocks: list[tuple[Callable[[], object], threading.Event]] = []


@contextmanager
def on_window_close(action: Callable[[], object]) -> Iterator[None]:
    """If the window closes, call `action` on another thread, and live until the block has ended.

    Blocks may be nested; the innermost action comes first. Other systems send SIGHUP instead.
    """
    _install_handler()
    ended = threading.Event()
    _blocks.append((action, ended))
    try:
        yield
    finally:
        _blocks.remove((action, ended))
        ended.set()


def handle_console_event(event: int) -> bool:
    """False leaves the event to Python's own handler."""
    if event not in _CLOSING_EVENTS:
        return False
    deadline, blocks = time.monotonic() + _TIMEOUT, _blocks[::-1]
    for action, _ in blocks:
        action()
    for _, ended in blocks:
        ended.wait(deadline - time.monotonic())
    return bool(blocks)


@cache
def _install_handler() -> object:
    """The cache also keeps the callback alive for as long as Windows may call it."""
    handler = None
    if sys.platform == "win32" and hasattr(ctypes, "WinDLL"):
        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle_console_event)
        ctypes.WinDLL("kernel32").SetConsoleCtrlHandler(handler, True)
    return handler
