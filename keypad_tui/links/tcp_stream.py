"""A TCP connection that is made again, when next needed, after it drops."""

import socket

from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import PortError


class TcpStream(Stream):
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
        except socket.gaierror:
            raise PortError(f'No host is called "{self._peer[0]}". Check the name.') from None
        except ConnectionRefusedError:
            raise PortError(
                f"{self.name} refused the connection. Check the address and the port."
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
            self._socket.settimeout(0)
            if self._socket.recv(1, socket.MSG_PEEK):
                return False
        except BlockingIOError:
            return False
        except OSError:
            pass
        self.close()
        return True

    def send(self, data: bytes) -> None:
        self.dropped()
        connection = self._socket or self._connect()
        try:
            connection.settimeout(self._timeout)
            connection.sendall(data)
        except OSError:
            raise self._lost() from None

    def receive(self, timeout: float) -> bytes:
        if self._socket is None:
            return b""
        try:
            self._socket.settimeout(max(timeout, 0))
            data = self._socket.recv(4096)
        except (TimeoutError, BlockingIOError):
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
        return PortError(f"{self.name} closed the connection. Check that the drive has power.")
