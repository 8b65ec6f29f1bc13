"""A simulated slave with a tap on its wire, and a scripted one that speaks literal bytes."""

import time
from pathlib import Path

from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.links.profibus.frames import find_frames

GSD = Path(__file__).parent / "gsd"
QUICK = "timeout=0.3&listen=0.02"
SET_PRM, CHK_CFG, SLAVE_DIAG = 61, 62, 60


def wait_until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)


class Tap:
    """Stands between the terminal and the slaves. `rewrite` may change each reply's bytes."""

    def __init__(self, terminal):
        self.responder, terminal.responder = terminal.responder, self
        self.sent = b""
        self.rewrite = lambda reply: reply

    def feed(self, data, send):
        self.sent += data
        self.responder.feed(data, lambda reply: send(self.rewrite(reply)))

    @property
    def frames(self):
        return [frame for frame, _ in find_frames(self.sent)]

    def data(self, sap):
        """The data of each telegram to a service. None is Data_Exchange."""
        return [f.data for f in self.frames if f.to_sap == sap and f.function != 0x09]


class Bench:
    def __init__(self, server):
        self.server = server
        self.drive, self.slave = server.drives[0], server.slaves[0]
        self.tap = Tap(server.terminal)
        self.link = f"{server.link}&{QUICK}"

    def connect(self, options="", trace=None):
        return connect(f"{self.link}&{options}", OpenOptions(consent=lambda _: True, trace=trace))


class Script:
    """Answers each request with the next of the replies, all in hex, and keeps the requests."""

    def __init__(self, *replies):
        self.replies = list(replies)
        self.requests = []

    def feed(self, data, send):
        self.requests.append(data.hex(" ").upper())
        if self.replies:
            send(bytes.fromhex(self.replies.pop(0)))
