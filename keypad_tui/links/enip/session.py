"""An EtherNet/IP session. pycomm3 builds the packets; its own socket is not used, since that
spins when a reply is cut short, and takes a late reply for the next one."""

import contextlib
import re
import struct
import time

from pycomm3.packets.base import RequestPacket
from pycomm3.packets.cip import GenericUnconnectedRequestPacket
from pycomm3.packets.ethernetip import RegisterSessionRequestPacket, UnRegisterSessionRequestPacket

from keypad_tui.links.enip.objects import GET, SET, Path, is_whole, width
from keypad_tui.links.enip.statuses import describe_status, status_error
from keypad_tui.links.link import Traffic
from keypad_tui.links.stream import Stream
from keypad_tui.model.errors import Garbled, LinkError, NoAnswer, PortError

# Command, length of what follows, session, status, sender context, options.
HEADER = struct.Struct("<HHLL8sL")
NOP, REGISTER, UNREGISTER, SEND_RR_DATA = 0x00, 0x65, 0x66, 0x6F
UNKNOWN_SESSION = 0x64
UNCONNECTED_DATA = 0xB2
REPLY_BIT = 0x80
_PROTOCOL_VERSION = b"\x01\x00"
# The header of a reply: one of our two commands, a length below 768, and no options.
_REPLY_START = re.compile(rb"[\x65\x6f]\0.[\0-\2].{16}\0{4}", re.DOTALL)
_MOST_KEPT = 1024


def unconnected_message(body: bytes) -> bytes:
    """The CIP message among the items of a SendRRData packet. Empty where there is none."""
    place = 8
    while place + 4 <= len(body):
        kind, length = struct.unpack_from("<HH", body, place)
        item = body[place + 4 : place + 4 + length]
        if kind == UNCONNECTED_DATA and len(item) == length:
            return item
        place += 4 + length
    return b""


class Session:
    """Any failed exchange ends the connection, so that no late reply can reach the next."""

    def __init__(self, stream: Stream, timeout: float, traffic: Traffic) -> None:
        self.stream = stream
        self.timeout = timeout
        self.traffic = traffic
        self._handle: int | None = None
        self._ever_registered = False
        self._requests = 0
        self._heard = b""

    def dropped(self) -> bool:
        if self.stream.dropped():
            self._handle = None
        return self._handle is None

    def register(self) -> None:
        self._handle, self._heard = None, b""
        request = RegisterSessionRequestPacket(_PROTOCOL_VERSION)
        try:
            reply = self._exchange(request, "open a session")
        except PortError as error:
            if self._ever_registered:
                raise
            raise PortError(f"{error} EtherNet/IP is usually on port 44818.") from None
        self._handle, self._ever_registered = HEADER.unpack_from(reply)[2], True
        self.traffic.received(reply, f"session 0x{self._handle:08X}")

    def get(self, path: Path) -> bytes:
        return self._ask(GET, path, b"", f"read {path}")

    def set(self, path: Path, word: int) -> None:
        self._ask(SET, path, word.to_bytes(width(path), "little"), f"write {word} to {path}")

    def _ask(self, service: int, path: Path, data: bytes, meaning: str) -> bytes:
        # With a route path, even an empty one, the card would get two more bytes of data.
        request = GenericUnconnectedRequestPacket(service, *path, data, route_path=b"")
        frame = self._exchange(request, meaning)
        reply = unconnected_message(frame[HEADER.size :])
        if len(reply) < 4 or reply[0] != service | REPLY_BIT:
            raise self._garbled(frame)
        status, value = reply[2], reply[4 + 2 * reply[3] :]
        if status:
            self.traffic.refusals += 1
            self.traffic.received(frame, describe_status(status))
            raise status_error(status, self.stream.name)
        if service == GET and not is_whole(path, value):
            raise self._garbled(frame, f"gave a damaged reply, with only a part of {path}")
        shown = int.from_bytes(value, "little") if len(value) <= 4 else value.hex(" ")
        self.traffic.received(frame, f"value {shown}" if service == GET else "acknowledged")
        return value

    def _send(self, request: RequestPacket, meaning: str) -> bytes:
        self._requests += 1
        context = self._requests.to_bytes(8, "little")
        frame = request.build_request(b"", self._handle or 0, context, 0)
        # A new connection has no session, and may end at another card.
        self.stream.reconnects = isinstance(request, RegisterSessionRequestPacket)
        self.traffic.sent(frame, meaning)
        self.stream.send(frame)
        return frame

    def _exchange(self, request: RequestPacket, meaning: str) -> bytes:
        try:
            return self._await_reply(self._send(request, meaning))
        except LinkError:
            self._handle = None
            self.stream.close()
            raise

    def _await_reply(self, request: bytes) -> bytes:
        asked, _, our_session, _, our_context, _ = HEADER.unpack_from(request)
        deadline = time.perf_counter() + self.timeout
        while True:
            frame = self._next_frame(deadline)
            command, _, session, status, context, _ = HEADER.unpack_from(frame)
            # A card that has no such session may name none.
            foreign = asked != REGISTER and session not in (our_session, 0)
            if status and not foreign:
                self.traffic.received(frame, f"encapsulation status 0x{status:04X}")
                raise self._rejected(status)
            if command == asked and context == our_context and not foreign:
                return frame
            self.traffic.note("<", frame, "not the reply to this request, dropped")

    def _next_frame(self, deadline: float) -> bytes:
        while True:
            if start := _REPLY_START.search(self._heard):
                if skipped := self._heard[: start.start()]:
                    self.traffic.note("<", skipped, "not a reply, skipped")
                    self._heard = self._heard[start.start() :]
                if len(self._heard) >= (size := HEADER.size + HEADER.unpack_from(self._heard)[1]):
                    frame, self._heard = self._heard[:size], self._heard[size:]
                    return frame
            left = deadline - time.perf_counter()
            piece = self.stream.receive(left) if left > 0 else b""
            if not piece:
                raise self._garbled(self._heard) if self._heard else self._silence()
            self._heard = self._heard[-_MOST_KEPT:] + piece

    def _rejected(self, status: int) -> LinkError:
        if status == UNKNOWN_SESSION:
            return PortError(
                f"{self.stream.name} has forgotten the session, as after a restart. Try again."
            )
        return PortError(
            f"{self.stream.name} refused the request (encapsulation status 0x{status:04X}). "
            "It may have no session free: close other tools, and try again."
        )

    def _garbled(self, heard: bytes, what: str = "gave no intact EtherNet/IP reply") -> LinkError:
        self.traffic.garbled += 1
        self.traffic.note("<", heard, "not an intact reply")
        return Garbled(f"{self.stream.name} {what}. Check the address and the port, and try again.")

    def _silence(self) -> LinkError:
        self.traffic.timeouts += 1
        self.traffic.note("<", b"", "no answer")
        return NoAnswer(
            f"No drive answers in EtherNet/IP at {self.stream.name}. Check the address and the "
            "port, and that no other client holds it, or give a longer timeout=."
        )

    def close(self) -> None:
        if not self.dropped():
            with contextlib.suppress(LinkError):
                self._send(UnRegisterSessionRequestPacket(), "end the session")  # type: ignore[no-untyped-call]
        self._handle = None
        self.stream.close()
