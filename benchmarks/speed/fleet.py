"""Hundreds of simulated Ethernet drives, served by one thread.

The simulator's own server takes a thread for each client. With 64 clients it would spend half as
much processor time as the tool, and answer late, which real drives do not.
"""

import select
import selectors
import socket
import threading
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from benchmarks.speed.wire import REPLY_DELAY
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.values.parsing import parse_compound
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.modbus import TcpResponder


class Fleet:
    def __init__(self, drives: Mapping[str, SimulatedDrive]) -> None:
        """Each drive listens at its own loopback address."""
        self.links: list[str] = []
        self._selector = selectors.EpollSelector()
        self._replies: deque[tuple[float, socket.socket, bytes]] = deque()
        self._closed = False
        for host, drive in drives.items():
            for name, text in {
                "ip": host,
                "netmask": "255.0.0.0",
                "gateway": "127.0.0.254",
            }.items():
                drive.preset(parse_compound(drive.profile.compounds[name], text))
            server = socket.create_server((host, 0))
            self._selector.register(server, selectors.EVENT_READ, partial(self._accept, drive))
            self.links.append(f"tcp://{host}:{server.getsockname()[1]}")
        self._listening = threading.Thread(target=self._listen)
        self._listening.start()

    def _listen(self) -> None:
        while not self._closed:
            for key, _ in self._selector.select(0):
                key.data(key.fileobj)
            # The selector's own timeout is in whole milliseconds, and would delay the replies.
            select.select([self._selector], [], [], self._send_due_replies())

    def _accept(self, drive: SimulatedDrive, server: socket.socket) -> None:
        client, _ = server.accept()
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        hear = partial(self._hear, TcpResponder([drive], Port.CARD))
        self._selector.register(client, selectors.EVENT_READ, hear)

    def _hear(self, responder: TcpResponder, client: socket.socket) -> None:
        due, data = time.monotonic() + REPLY_DELAY, b""
        with suppress(ConnectionError):
            data = client.recv(4096)
        if data:
            responder.feed(data, lambda reply: self._replies.append((due, client, reply)))
        else:
            self._selector.unregister(client)
            client.close()

    def _send_due_replies(self) -> float:
        """Returns the time until the next one."""
        while self._replies:
            if (left := self._replies[0][0] - time.monotonic()) > 0:
                return left
            _, client, reply = self._replies.popleft()
            with suppress(OSError):
                client.sendall(reply)
        return 0.1

    def close(self) -> None:
        self._closed = True
        self._listening.join()
        for key in self._selector.get_map().values():
            key.fileobj.close()
        self._selector.close()
