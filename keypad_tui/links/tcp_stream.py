"""A TCP connection that is made again, when next needed, after it drops."""

import selectors
import socket
import struct
import sys
import time

from keypad_tui.links.stream import GLANCE, Stream
from keypad_tui.model.errors import PortError

# Neither takes a descriptor of its own, and Windows has only the second.
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)
_MOST_BYTES = 4096
# A connection that carries one request after another is not checked between them.
_BUSY_REPLIES, _BUSY_SECONDS = 3, 0.005

# Here one system call can wait for a GLANCE and read. Windows may lose data that way, and 32-bit
# systems differ in the size of the time value.
if sys.platform == "linux" and sys.maxsize > 2**32:
    _NO_WAIT = int(socket.MSG_DONTWAIT)

    def _set_up_waiting(connection: socket.socket) -> None:
        connection.setblocking(True)
        time_value = struct.pack("ll", 0, round(GLANCE * 1e6))
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, time_value)

else:
    _NO_WAIT = 0

    def _set_up_waiting(connection: socket.socket) -> None:
        connection.setblocking(False)


class TcpStream(Stream):
    """It makes few system calls, as in a plant each one hands the interpreter to another thread."""

    reconnects = True

    def __init__(self, host: str, port: int, timeout: float) -> None:
        self.name = f"{host}:{port}"
        self.openings = 0
        self._peer = (host, port)
        self._timeout = timeout
        self._socket: socket.socket | None = None
        self._replies, self._busy_until = 0, 0.0
        self._connect()

    def _connect(self) -> socket.socket:
        try:
            self._socket = socket.create_connection(self._peer, self._timeout)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            _set_up_waiting(self._socket)
            self._incoming = _Selector()
            self._incoming.register(self._socket, selectors.EVENT_READ)
        except socket.gaierror:
            raise PortError(f'No host is called "{self._peer[0]}". Check the name.') from None
        except ConnectionRefusedError:
            raise PortError(
                f"{self.name} refused the connection. Check the address and the port, and that "
                "another client has not taken its only connection."
            ) from None
        except OSError as error:
            raise PortError(
                f"Cannot reach {self.name}: {error.strerror or 'no answer'}. Check the cable, "
                "the address, and that this computer is on the drive's subnet."
            ) from None
        self.openings += 1
        return self._socket

    def dropped(self) -> bool:
        if self._socket is None:
            return True
        try:
            if self._socket.recv(1, socket.MSG_PEEK | _NO_WAIT):
                return False
        except BlockingIOError:
            return False
        except OSError:
            pass
        self.close()
        return True

    def send(self, data: bytes) -> None:
        busy = self._replies >= _BUSY_REPLIES and time.perf_counter() < self._busy_until
        if not busy and self.dropped() and not self.reconnects:
            raise self._lost()
        connection = self._socket or self._connect()
        try:
            # A frame is far smaller than the buffer, which is full only if the peer is gone.
            connection.sendall(data, _NO_WAIT)
        except OSError:
            raise self._lost() from None

    def receive(self, timeout: float) -> bytes:
        if self._socket is None:
            return b""
        try:
            if _NO_WAIT and timeout == GLANCE:
                data = self._socket.recv(_MOST_BYTES)
            elif timeout <= 0 or self._incoming.select(timeout):
                data = self._socket.recv(_MOST_BYTES, _NO_WAIT)
            else:
                return b""
        except BlockingIOError:
            return b""
        except OSError:
            raise self._lost() from None
        if not data:
            raise self._lost()
        self._replies += 1
        self._busy_until = time.perf_counter() + _BUSY_SECONDS
        return data

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket, self._replies = None, 0

    def _lost(self) -> PortError:
        self.close()
        return PortError(
            f"{self.name} closed the connection. Check that the drive has power, and that "
            "another client has not taken its only connection."
        )
