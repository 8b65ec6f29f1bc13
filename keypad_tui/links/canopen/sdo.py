"""One node's SDO channel. The canopen package runs each transfer; we say whose reply has come."""

import struct
import time
from itertools import cycle
from typing import NamedTuple

from canopen import ObjectDictionary, SdoCommunicationError
from canopen.sdo import constants as sdo
from canopen.sdo.client import ReadableStream, SdoClient, WritableStream

from keypad_tui.links.canopen.aborts import abort_error, describe_abort
from keypad_tui.links.canopen.adapter import Adapter, Frame
from keypad_tui.links.canopen.bus_events import BusEvents
from keypad_tui.links.canopen.objects import (
    DEVICE_TYPE,
    ERROR_REGISTER,
    HEARTBEAT,
    SDO_REPLY,
    SDO_REQUEST,
    STOPPED,
    ObjectAddress,
)
from keypad_tui.links.canopen.terms import CardTerms
from keypad_tui.links.gap import Gap
from keypad_tui.links.timing import sleep_until
from keypad_tui.model.errors import Garbled, LinkError, NoAnswer, Refused
from keypad_tui.model.safe_text import device_text

_WHO_IS_THERE = struct.pack("<BHB4x", sdo.REQUEST_UPLOAD, *DEVICE_TYPE)

_CHECK_THE_BUS = "Check the bit rate, the wiring and the two terminators."
_KIND = 0xE0
_REPLY_KINDS = {
    sdo.REQUEST_UPLOAD: sdo.RESPONSE_UPLOAD,
    sdo.REQUEST_DOWNLOAD: sdo.RESPONSE_DOWNLOAD,
    sdo.REQUEST_SEGMENT_UPLOAD: sdo.RESPONSE_SEGMENT_UPLOAD,
}
_MOST_SEGMENTS = 64


class Value(NamedTuple):
    data: bytes
    sized: bool  # if not, bytes beyond the object's own width mean nothing

    def number(self, width: int) -> int:
        return int.from_bytes(self.data[:width], "little")

    @property
    def text(self) -> str:
        return device_text(self.data.partition(b"\0")[0])


class SdoChannel(SdoClient):
    """SDO has no transaction number. A reply counts only if it is of the right kind and names
    our object; where an earlier request for that object is still unanswered, another object is
    read first, since a node answers in order."""

    def __init__(self, adapter: Adapter, node: int, gap: Gap, terms: CardTerms) -> None:
        super().__init__(SDO_REQUEST + node, SDO_REPLY + node, ObjectDictionary())  # type: ignore[no-untyped-call]
        self.adapter = adapter
        self.traffic = adapter.traffic
        self.node = node
        self.terms = terms
        self.bus_events = BusEvents(node, adapter.traffic, terms)
        self.lender: SdoChannel | None = None  # it must hear what is read from its adapter
        self._gap = gap
        self._answered_at = 0.0
        self._entry = DEVICE_TYPE
        self._more_segments = False
        self._other_replies = 0  # on our channel, since this transfer's first reply
        self._unanswered_reads: set[ObjectAddress] = set()
        self._unanswered_writes: set[ObjectAddress] = set()
        # In turn, so that a late reply to one proof cannot pass for the next.
        self._proofs = cycle((ERROR_REGISTER, DEVICE_TYPE))

    def read(self, entry: ObjectAddress) -> Value:
        if entry in self._unanswered_writes:
            self._synchronise()
        self._entry = entry
        try:
            stream = ReadableStream(self, *entry)  # type: ignore[no-untyped-call]
            data = b""
            # The package's own loop would stop at a segment that is empty but not the last.
            for _ in range(_MOST_SEGMENTS):
                data += stream.read(7)  # type: ignore[no-untyped-call]
                if not self._more_segments:
                    break
        except SdoCommunicationError as error:
            raise self._garbled(f"stopped sending {entry} ({error})") from None
        if self._more_segments or len(data) < (stream.size or 0):
            self.abort()
            raise self._garbled(f"did not send {entry} whole")
        return Value(data[: stream.size], stream.size is not None or stream.exp_data is None)

    def write(self, entry: ObjectAddress, data: bytes) -> None:
        if entry in self._unanswered_writes | self._unanswered_reads:
            self._synchronise()
        self._entry = entry
        WritableStream(self, *entry, len(data)).write(data)  # type: ignore[no-untyped-call]

    def call(self, node: int) -> None:
        """Returns once another node has given any sign of life."""
        self.catch_up()
        damaged = self.adapter.damaged
        ask_who_is_there(self.adapter, node)
        for frame in self.adapter.frames(self.adapter.timeout):
            self.ignore(frame)
            if frame.can_id in (SDO_REPLY + node, HEARTBEAT + node):
                self.traffic.received(bytes(frame), f"node {node} is there")
                return
        if self.adapter.damaged > damaged:
            raise Garbled(f"Frames on the bus are damaged. {_CHECK_THE_BUS}")
        raise NoAnswer(f"Nothing answers as node {node}.")

    def catch_up(self) -> None:
        for frame in self.adapter.backlog():
            self.ignore(frame)

    def ignore(self, frame: Frame) -> None:
        if frame.can_id == self.tx_cobid:
            self._other_replies += 1
            self.traffic.note("<", bytes(frame), "late, or for another client: dropped")
        self.bus_events.take(frame)
        if self.lender:
            self.lender.ignore(frame)

    def request_response(self, sdo_request: bytes) -> bytes:
        request = bytes(sdo_request)
        kind = request[0] & _KIND
        sleep_until(self._answered_at + self._gap.seconds)
        self.catch_up()
        damaged, overruns = self.adapter.damaged, self.adapter.overruns
        pause = time.perf_counter() - self._answered_at
        self.adapter.send(Frame(self.rx_cobid, request), self._describe(request))
        for frame in self.adapter.frames(self.adapter.timeout):
            if frame.can_id == self.tx_cobid and self._answers(kind, frame.data):
                self._answered_at = time.perf_counter()
                self._gap.answered(pause)
                return self._accept(frame)
            self.ignore(frame)
        is_write = kind == sdo.REQUEST_DOWNLOAD
        (self._unanswered_writes if is_write else self._unanswered_reads).add(self._entry)
        if kind == sdo.REQUEST_SEGMENT_UPLOAD:
            self.abort(sdo.ABORT_TIMED_OUT)
        if self.adapter.overruns > overruns:
            self.traffic.garbled += 1
            raise Garbled(
                f"The CAN adapter {self.adapter.name} lost frames (overrun), and no reply came "
                f"from node {self.node}. Close other programs, or try with less traffic on the bus."
            )
        if self.adapter.damaged > damaged:
            raise self._garbled("gave no intact reply")
        self._gap.unanswered(pause)
        raise self._silence()

    def abort(self, abort_code: int = sdo.ABORT_GENERAL_ERROR) -> None:
        """Only a segmented read is ever left open. Any other abort could hit the PLC's transfer."""
        if self._more_segments:
            self._more_segments = False
            request = struct.pack("<BHBL", sdo.REQUEST_ABORTED, *self._entry, abort_code)
            self.adapter.send(Frame(self.rx_cobid, request), f"node {self.node}: abort")

    def _synchronise(self) -> None:
        try:
            self.read(next(self._proofs))
        except Refused:
            return

    def _answers(self, kind: int, reply: bytes) -> bool:
        if not reply or len(reply) < _least_length(reply[0]):
            return False
        if reply[0] & _KIND not in (_REPLY_KINDS[kind], sdo.RESPONSE_ABORTED):
            return False
        if reply[0] & _KIND == sdo.RESPONSE_SEGMENT_UPLOAD:
            return True
        named = ObjectAddress(*struct.unpack_from("<HB", reply, 1))
        # A segment names no object, and some nodes name none when they abort one.
        return named == self._entry or (kind == sdo.REQUEST_SEGMENT_UPLOAD and named == (0, 0))

    def _accept(self, frame: Frame) -> bytes:
        reply = frame.data.ljust(8, b"\0")
        kind = reply[0] & _KIND
        if kind == sdo.RESPONSE_SEGMENT_UPLOAD and self._other_replies:
            # A segment names no object, so it may belong to the other client's transfer.
            self._more_segments = False
            self.traffic.garbled += 1
            raise Garbled(
                f"A second client uses the SDO channel of node {self.node}, so the value of "
                f"{self._entry} is not certain. Stop that client's requests, and try again."
            )
        self._other_replies = 0
        if self._entry not in self._unanswered_reads | self._unanswered_writes:
            self._unanswered_reads.clear()
            self._unanswered_writes.clear()
        self._more_segments = (kind == sdo.RESPONSE_UPLOAD and not reply[0] & sdo.EXPEDITED) or (
            kind == sdo.RESPONSE_SEGMENT_UPLOAD and not reply[0] & sdo.NO_MORE_DATA
        )
        if kind != sdo.RESPONSE_ABORTED:
            self.traffic.received(bytes(frame), _describe_reply(reply))
            return reply
        code = int.from_bytes(reply[4:], "little")
        self.traffic.refusals += 1
        self.traffic.received(bytes(frame), describe_abort(code))
        raise abort_error(code, self.node)

    def _describe(self, request: bytes) -> str:
        if request[0] & _KIND == sdo.REQUEST_DOWNLOAD:
            word = int.from_bytes(request[4:], "little")
            return f"node {self.node}: write {word} to {self._entry}"
        more = "" if request[0] == sdo.REQUEST_UPLOAD else "more of "
        return f"node {self.node}: read {more}{self._entry}"

    def _garbled(self, what: str) -> LinkError:
        self.traffic.garbled += 1
        return Garbled(f"Node {self.node} {what}. {_CHECK_THE_BUS}")

    def _silence(self) -> LinkError:
        self.traffic.timeouts += 1
        self.traffic.note("<", b"", "no answer")
        heard, node_id = self.bus_events, f"the node id ({self.terms.node_id_code})"
        if heard.nmt_state == STOPPED:
            return NoAnswer(
                f"Node {self.node} is in the NMT state Stopped, where it answers no request. "
                "Start it from the PLC; this tool sends no NMT command."
            )
        if heard.nmt_state is not None:
            advice = "Its heartbeat was heard, so check its power, or give a longer timeout=."
        elif heard.other_nodes:
            others = ", ".join(map(str, sorted(heard.other_nodes)))
            advice = f"The bus works, with heartbeats from {others}. Check {node_id}."
        else:
            advice = (
                f"Check {node_id}, the bit rate ({self.terms.bit_rate_code}) and the two "
                "terminators."
            )
        if "://" in self.adapter.name and heard.nmt_state is None and not heard.other_nodes:
            advice += " The serial server may need a longer timeout=, or serve another client."
        return NoAnswer(f"No drive answers as node {self.node} on {self.adapter.name}. {advice}")


def ask_who_is_there(adapter: Adapter, node: int) -> None:
    """Every node has a device type. The caller listens for the reply."""
    adapter.send(Frame(SDO_REQUEST + node, _WHO_IS_THERE), f"node {node}: read {DEVICE_TYPE}")


def _expedited_length(command: int) -> int:
    return 4 - (command >> 2 & 3) if command & sdo.SIZE_SPECIFIED else 4


def _least_length(command: int) -> int:
    """Some nodes leave a reply's unused bytes off."""
    kind = command & _KIND
    if kind == sdo.RESPONSE_SEGMENT_UPLOAD:
        return 8 - (command >> 1 & 7)
    if kind == sdo.RESPONSE_UPLOAD and command & sdo.EXPEDITED:
        return 4 + _expedited_length(command)
    return 4 if kind == sdo.RESPONSE_DOWNLOAD else 8


def _describe_reply(reply: bytes) -> str:
    kind = reply[0] & _KIND
    if kind == sdo.RESPONSE_UPLOAD and reply[0] & sdo.EXPEDITED:
        return f"value {int.from_bytes(reply[4 : 4 + _expedited_length(reply[0])], 'little')}"
    if kind == sdo.RESPONSE_UPLOAD:
        return "segments follow"
    return "acknowledged" if kind == sdo.RESPONSE_DOWNLOAD else "segment"
