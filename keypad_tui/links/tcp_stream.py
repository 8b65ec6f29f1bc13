"""A TCP connection that is made again, when next needed, after it drops."""

import selectors
import socket

from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import PortError

# Neither takes a descriptor of its own, and Windows has only the second.
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


class TcpStream(Stream):
    """The socket never blocks. Switching its timeout would double the system calls, and in a
    plant each of those hands the interpreter to another thread."""

    reconnects = True

    def __init__(self, host: str, port: int, timeout: float) -> None:
        self.name = f"{host}:{port}"
        self.openings = 0
        self._peer = (host, port)
        self._timeout = timeout
        self._socket: socket.socket | None = None
        self._connect()

    def _connect(self) -> socket.socket:
        try:
            self._socket = socket.create_connection(self._peer, self._timeout)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._socket.setblocking(False)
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
            if self._socket.recv(1, socket.MSG_PEEK):
                return False
        except BlockingIOError:
            return False
        except OSError:
            pass
        self.close()
        return True

    def send(self, data: bytes) -> None:
        if self.dropped() and not self.reconnects:
            raise self._lost()
        connection = self._socket or self._connect()
        try:
            # A frame is far smaller than the buffer, which is full only if the peer is gone.
            connection.sendall(data)
        except OSError:
            raise self._lost() from None

    def receive(self, timeout: float) -> bytes:
        if self._socket is None:
            return b""
        try:
            if timeout > 0 and not self._incoming.select(timeout):
                return b""
            data = self._socket.recv(4096)
        except BlockingIOError:
            return b""
        except OSError:
            raise self._lost() from None
        if not data:
            raise self._lost()
        return data

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None

    def _lost(self) -> PortError:
        self.close()
        return PortError(
            f"{self.name} closed the connection. Check that the drive has power, and that "
            "another client has not taken its only connection."
        )
