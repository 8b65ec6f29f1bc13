"""DP-V1: a PROFIdrive request is written to a record, and its response is read from there."""

import struct
from collections.abc import Sequence

from keypad_tui.links.profibus.bus import TRIES, declines
from keypad_tui.links.profibus.master import Master
from keypad_tui.links.profibus.profidrive import Channel, Dialect, Item, refusal
from keypad_tui.links.profibus.services import Sap
from keypad_tui.model.errors import CardNotReady, Garbled, NoAnswer, Refused

READ_RECORD, WRITE_RECORD, FAILED = 0x5E, 0x5F, 0x80
SLOT, INDEX, LONGEST_RECORD = 1, 47, 240
CALL_SLOT, CALL_INDEX = 0, 0xFF
REQUEST, CHANGE = 0x01, 0x02
VALUE, UNSIGNED_16, ERROR = 0x10, 0x06, 0x44
BAD_INDEX, BAD_LENGTH, BAD_SLOT, STATE_CONFLICT = 0xB0, 0xB1, 0xB2, 0xB5
MOST_ITEMS = 8

_DRIVE_OBJECT = 1
_BUSY = (STATE_CONFLICT, 0xC2)
_WORD_FORMATS = (0x03, UNSIGNED_16, 0x42)
_ERRORS = {
    0xA0: "read error", 0xA1: "write error", 0xA2: "module failure", 0xA8: "version conflict",
    0xA9: "not supported", BAD_INDEX: "no such index", BAD_LENGTH: "wrong length",
    BAD_SLOT: "no such slot", 0xB3: "type conflict", 0xB4: "invalid area", 0xB6: "access denied",
    0xB7: "invalid range", 0xB8: "invalid parameter", 0xB9: "invalid type",
    0xC0: "read conflict", 0xC1: "write conflict", 0xC3: "resource unavailable",
}  # fmt: skip


def encode_request(reference: int, items: Sequence[Item], word: int | None = None) -> bytes:
    data = bytes([reference, REQUEST if word is None else CHANGE, _DRIVE_OBJECT, len(items)])
    for item in items:
        data += struct.pack(">BBHH", VALUE, item.in_array, item.number, item.subindex)
    return data if word is None else data + struct.pack(">BBH", UNSIGNED_16, 1, word)


def decode_response(response: bytes, count: int) -> list[int]:
    """The `count` words of a response. Raises Refused for a negative one."""
    words: list[int] = []
    rest = response[4:]
    while len(rest) >= 2:
        kind, values = rest[0], rest[2 : 2 + 2 * rest[1]]
        if kind == ERROR and len(values) >= 2:
            raise refusal(int.from_bytes(values[:2]))
        if kind in _WORD_FORMATS and len(values) == 2:
            words.append(int.from_bytes(values))
        rest = rest[2 + len(values) :]
    if response[1] & FAILED:
        raise Refused("the card refuses the request, and gives no reason")
    if count and len(words) != count:
        raise Garbled(
            f"The card gives {len(words)} DP-V1 values where {count} were due. Try access=pkw."
        )
    return words


def describe_record(pdu: bytes) -> str:
    if len(pdu) < 4:
        return "DP-V1, too short"
    if pdu[0] & FAILED:
        text = "busy" if pdu[2] in _BUSY else _ERRORS.get(pdu[2], "unknown error")
        return f"DP-V1 error {pdu[2]:02X}h, {text}"
    if pdu[0] == READ_RECORD and pdu[2] == CALL_INDEX:
        return f"DP-V1 record of {pdu[3]} bytes"
    if len(response := pdu[4:]) < 4:
        return "DP-V1 request taken" if pdu[0] == WRITE_RECORD else "DP-V1, no response yet"
    try:
        return f"DP-V1 response: {' '.join(map(str, decode_response(response, 0))) or 'done'}"
    except Refused as refused:
        return f"DP-V1 response: {refused}"


class Dpv1Channel(Channel):
    """As the class 1 master (MS1), with data exchange going on between the polls."""

    title = "DP-V1"
    most = MOST_ITEMS
    dialects = (Dialect(), Dialect(in_array=True), Dialect(whole_address=True))

    def __init__(self, master: Master) -> None:
        super().__init__(master)
        self._reference = 0
        master.bus.describe_record = describe_record

    def read(self, items: Sequence[Item]) -> list[int]:
        more = f" and {len(items) - 1} more" if len(items) > 1 else ""
        return decode_response(self._ask(items, None, f"read {items[0]}{more}"), len(items))

    def write(self, item: Item, word: int) -> None:
        decode_response(self._ask([item], word, f"write {item} = {word}"), 0)

    def call(self, request: bytes, longest: int, meaning: str) -> bytes:
        """The answer to a request for the device as a whole, such as for its I&M record."""
        place = bytes([CALL_SLOT, CALL_INDEX])
        record = bytes([WRITE_RECORD, *place, len(request)]) + request
        for _ in self.master.polls():
            if self._service(record, meaning) is not None:
                break
        for _ in self.master.polls():
            answer = self._service(bytes([READ_RECORD, *place, longest]), "fetch response")
            if answer is not None:
                break
        return answer or b""

    def _ask(self, items: Sequence[Item], word: int | None, meaning: str) -> bytes:
        self._reference = self._reference % 255 + 1
        request = encode_request(self._reference, items, word)
        record = bytes([WRITE_RECORD, SLOT, INDEX, len(request)]) + request
        for _ in self.master.polls():
            if self._service(record, meaning, once=word is not None) is not None:
                break
            # Busy says that the card did not take it. An unread response may be in the way.
            self._fetch()
        for _ in self.master.polls():
            response = self._fetch() or b""
            if len(response) >= 4 and (response[0], response[1] & ~FAILED) == tuple(request[:2]):
                break
        return response

    def _fetch(self) -> bytes | None:
        return self._service(bytes([READ_RECORD, SLOT, INDEX, LONGEST_RECORD]), "fetch response")

    def _service(self, pdu: bytes, meaning: str, *, once: bool = False) -> bytes | None:
        """The record's data, or None if the card is busy."""
        try:
            answer = self._send(pdu, meaning, 1 if once else TRIES)
        except (NoAnswer, Garbled):
            # It may have arrived. The polls will tell.
            answer = b""
        for _ in self.master.polls():
            if len(answer) >= 4 and answer[0] & ~FAILED == pdu[0]:
                break
            self.master.cycle(self.master.resting, "")
            answer = self._send(b"", "poll", TRIES)
        if not answer[0] & FAILED:
            return answer[4 : 4 + answer[3]]
        if answer[2] in _BUSY:
            self.master.bus.traffic.retries += 1
            self.master.cycle(self.master.resting, "")
            return None
        raise CardNotReady(
            f"The card refuses DP-V1 parameter access: {_ERRORS.get(answer[2], 'unknown error')} "
            f"({answer[2]:02X}h). Try access=pkw."
        )

    def _send(self, pdu: bytes, meaning: str, tries: int) -> bytes:
        master = self.master
        reply = master.bus.ask(
            master.station, Sap.DPV1, pdu, f"DP-V1 {meaning}", sizes=(0, 244), tries=tries
        )
        if declines(reply):
            # This raises if the slave has left data exchange altogether.
            master.cycle(master.resting, "Data_Exchange")
            raise CardNotReady(
                f"Station {master.station} does not serve DP-V1. Try access=pkw. "
                f"{master.card.if_rejected}"
            )
        return reply.data
