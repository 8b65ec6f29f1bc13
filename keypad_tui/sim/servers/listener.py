"""A loopback TCP port with a thread for each client. It can play a card that restarts and moves."""

import contextlib
import ipaddress
import socket
import threading
import time
from collections.abc import Callable

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.values.parsing import parse_compound
from keypad_tui.sim.drive import SimulatedDrive
from keypad_tui.sim.faults import HangUp
from keypad_tui.sim.modbus import Responder

# The reply to Comm Update leaves before the card goes down, also on a busy computer.
_LAST_REPLY = 0.02
_LONGEST_REPLY = 0.5


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.IPv4Address(host).is_loopback
    except ValueError:
        return False


class Listener:
    def __init__(self, host: str, port: int, new_responder: Callable[[], Responder]) -> None:
        if not is_loopback(host):
            raise BadInput(f"The simulator listens on loopback only. Give 127.x.x.x, not {host}.")
        self.host = host
        self.port = port
        self._new_responder = new_responder
        self._lock = threading.Lock()
        self._sockets: set[socket.socket] = set()
        self._answering: set[socket.socket] = set()
        self._closed = False
        try:
            self._listen()
        except (OSError, OverflowError) as error:
            raise BadInput(
                f"Cannot listen on {host}:{port}: {error}. Choose another port."
            ) from None

    def follow_card(self, drive: SimulatedDrive) -> None:
        """Be the drive's Ethernet card: hold its IP address, and go away at Comm Update."""
        compounds = drive.profile.compounds
        if drive.answers_as(Port.CARD)["host"] != self.host:
            addresses = {"ip": self.host, "netmask": "255.0.0.0", "gateway": "127.0.0.254"}
            for name, address in addresses.items():
                drive.preset(parse_compound(compounds[name], address))
        drive.on_restart.append(
            lambda: threading.Thread(target=self._restart, args=(drive,), daemon=True).start()
        )

    def _restart(self, drive: SimulatedDrive) -> None:
        time.sleep(_LAST_REPLY)
        give_up = time.monotonic() + _LONGEST_REPLY
        while self._answering and time.monotonic() < give_up:
            time.sleep(_LAST_REPLY / 10)
        self.hang_up()
        time.sleep(max(drive.card_back_at - time.monotonic(), 0))
        self.host = drive.answers_as(Port.CARD)["host"]
        # At any other address the card is simply out of this computer's reach.
        if is_loopback(self.host):
            with contextlib.suppress(OSError):
                self._listen()

    def _listen(self) -> None:
        with self._lock:
            if self._closed:
                return
            server = socket.create_server((self.host, self.port))
            self.port = server.getsockname()[1]
            self._sockets.add(server)
        threading.Thread(target=self._accept, args=(server,), daemon=True).start()

    def _accept(self, server: socket.socket) -> None:
        with contextlib.suppress(OSError):
            while True:
                client, _ = server.accept()
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                with self._lock:
                    self._sockets.add(client)
                threading.Thread(target=self._serve_client, args=(client,), daemon=True).start()

    def _serve_client(self, client: socket.socket) -> None:
        responder = self._new_responder()
        with contextlib.suppress(OSError, HangUp), client:
            while data := client.recv(4096):
                self._answering.add(client)
                try:
                    responder.feed(data, client.sendall)
                finally:
                    self._answering.discard(client)
        with self._lock:
            self._sockets.discard(client)

    def hang_up(self) -> None:
        with self._lock:
            for each in self._sockets:
                # Closing alone would leave a thread blocked in accept or recv.
                with contextlib.suppress(OSError):
                    each.shutdown(socket.SHUT_RDWR)
                each.close()
            self._sockets.clear()

    def close(self) -> None:
        self._closed = True
        self.hang_up()
