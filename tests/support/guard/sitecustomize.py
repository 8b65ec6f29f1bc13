"""Stops a Python process from connecting beyond loopback. Children load it through PYTHONPATH."""

import os
import sys

LOG_VARIABLE = "KEYPAD_TEST_REFUSED_HOSTS"


def _audit(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if host in (None, "localhost") or (str(host).startswith("127.") and host != "127.255.255.255"):
        return
    if log := os.environ.get(LOG_VARIABLE):
        with open(log, "a") as file:  # noqa: PTH123  # pathlib would slow every child's start
            file.write(f"{host}\n")
    raise PermissionError(f"tests may not connect to {host}")


sys.addaudithook(_audit)
