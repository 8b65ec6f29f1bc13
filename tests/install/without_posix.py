"""Runs `keypad` with our own modules seeing the standard library as Windows has it.

Libraries still see the real system. So this finds POSIX-only imports, signals and calls in our
code, and proves nothing else about Windows.
"""

import builtins
import importlib
import pkgutil
import sys
from types import SimpleNamespace

MISSING_MODULES = (
    *("fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios", "tty"),
)
WINDOWS_SIGNALS = ("SIGABRT", "SIGFPE", "SIGILL", "SIGINT", "SIGSEGV", "SIGTERM")
MISSING_NAMES = {
    "os": (
        *("chown", "fchmod", "fchown", "fdatasync", "fork", "getegid", "geteuid", "getgid"),
        *("getloadavg", "getuid", "killpg", "mkfifo", "openpty", "setsid", "ttyname", "uname"),
        *("O_CLOEXEC", "O_DIRECTORY", "O_NOCTTY", "O_NOFOLLOW", "O_NONBLOCK", "set_blocking"),
    ),
    "select": ("epoll", "poll"),
    "signal": ("alarm", "pause", "pthread_kill", "pthread_sigmask", "setitimer", "siginterrupt"),
    "socket": ("AF_UNIX", "MSG_DONTWAIT", "MSG_NOSIGNAL", "SO_REUSEPORT", "TCP_QUICKACK"),
    "sys": (),
}
OTHER_VALUES = {"sys.platform": "win32", "os.name": "nt"}
MSVCRT = SimpleNamespace(locking=lambda *_: None, LK_LOCK=1, LK_NBLCK=2)
IMPORT_ALL = "--import-all"
real_import = builtins.__import__


class AsOnWindows:
    def __init__(self, module):
        self._module = module

    def __getattr__(self, name):
        module = self._module.__name__
        is_signal = module == "signal" and name.startswith("SIG") and "_" not in name
        if name in MISSING_NAMES[module] or (is_signal and name not in WINDOWS_SIGNALS):
            raise AttributeError(f"Windows has no {module}.{name}")
        return OTHER_VALUES.get(f"{module}.{name}") or getattr(self._module, name)


def windows_import(name, globals=None, locals=None, fromlist=(), level=0):
    if not (globals or {}).get("__name__", "").startswith("keypad_tui"):
        return real_import(name, globals, locals, fromlist, level)
    if name in MISSING_MODULES:
        raise ModuleNotFoundError(f"Windows has no module {name}")
    if name == "msvcrt":
        return MSVCRT
    module = real_import(name, globals, locals, fromlist, level)
    return AsOnWindows(module) if name in MISSING_NAMES else module


def print_unimportable_modules():
    package = importlib.import_module("keypad_tui")
    for module in pkgutil.walk_packages(package.__path__, "keypad_tui."):
        try:
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
        except (ImportError, AttributeError):
            print(module.name)


def run_keypad():
    # What a redirected stream has on a Western Windows.
    sys.stdout.reconfigure(encoding="cp1252")
    sys.stderr.reconfigure(encoding="cp1252")
    from keypad_tui.cli.main import main

    main()


if __name__ == "__main__":
    builtins.__import__ = windows_import
    print_unimportable_modules() if sys.argv[1:] == [IMPORT_ALL] else run_keypad()
