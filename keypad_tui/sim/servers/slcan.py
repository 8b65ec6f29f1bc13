"""A serial CAN adapter (slcan), with a bus of simulated cards behind it.

A CAN frame has its own checksum, so two faults take another form here: `corrupt` cuts the
adapter's line short, and `noise` puts other nodes' frames around the reply."""

import re
import threading
import time
from collections import deque
from collections.abc import Sequence

from keypad_tui.links.canopen import objects
from keypad_tui.sim.faults import Fault, Send
from keypad_tui.sim.ls.canopen import BUSY, NOT_STORED, CanopenCard, Frame, abort, is_write

_RATES = (10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, 800_000, 1_000_000)
_FRAME = re.compile(rb"t([0-7][0-9A-F]{2})[0-8]((?:[0-9A-F]{2}){0,8})", re.IGNORECASE)
_REMOTE_FRAME = re.compile(rb"r([0-7][0-9A-F]{2})[0-8]", re.IGNORECASE)
_OK, _ERROR = b"\r", b"\a"
_NMT, _FIRST_PDO = 0x000, 0x180
_TWO_BYTES, _ONE_BYTE = b"\x4b", b"\x4f"  # how an SDO reply with a value of this size starts
_BITS_PER_FRAME = 125


def line_for(frame: Frame) -> bytes:
    can_id, data = frame
    return f"t{can_id:03X}{len(data)}{data.hex().upper()}\r".encode()


def _answer(card: CanopenCard, request: bytes, drawn: set[Fault]) -> bytes:
    if Fault.BUSY in drawn:
        return abort(request, BUSY)
    if Fault.REFUSE in drawn:
        return abort(request, NOT_STORED)
    reply = card.answer(request)
    if Fault.SHORT in drawn and reply.startswith(_TWO_BYTES):
        return _ONE_BYTE + reply[1:5] + bytes(3)
    return reply


class SlcanAdapter:
    def __init__(self, cards: Sequence[CanopenCard], *, paced: bool = False) -> None:
        self.cards = cards
        self.paced = paced
        self.bitrate = cards[0].bitrate
        self.is_open = False
        self.sent: deque[Frame] = deque(maxlen=10_000)  # all that the client put on the bus
        self._heard = b""
        # A heartbeat must not land inside a reply that is sent in pieces.
        self._speaking = threading.RLock()

    def feed(self, data: bytes, send: Send) -> None:
        *lines, self._heard = (self._heard[-64:] + data).split(b"\r")
        with self._speaking:
            for line in lines:
                self._run_command(line, send)

    def tick(self, send: Send) -> None:
        with self._speaking:
            for card in self.cards:
                self._pass_on(card, send)

    def _pass_on(self, card: CanopenCard, send: Send) -> None:
        for frame in card.due_frames():
            if self.is_open and card.bitrate == self.bitrate:
                send(line_for(frame))

    def _run_command(self, line: bytes, send: Send) -> None:
        if (frame := _FRAME.fullmatch(line)) and self.is_open:
            send(b"z" + _OK)
            self._forward((int(frame[1], 16), bytes.fromhex(frame[2].decode())), send)
        elif (remote := _REMOTE_FRAME.fullmatch(line)) and self.is_open:
            send(b"z" + _OK)
            self._guard(int(remote[1], 16), send)
        elif re.fullmatch(rb"S[0-8]", line) and not self.is_open:
            self.bitrate = _RATES[int(line[1:])]
            send(_OK)
        elif line in (b"O", b"C"):
            self.is_open = line == b"O"
            send(_OK)
        else:
            send(_ERROR if line else _OK)

    def _guard(self, can_id: int, send: Send) -> None:
        self.sent.append((can_id, b""))
        for card in self.cards:
            hears = card.bitrate == self.bitrate and not card.drive.card_is_restarting
            if hears and can_id == objects.HEARTBEAT + card.node:
                send(line_for(card.answer_guarding()))

    def _forward(self, frame: Frame, send: Send) -> None:
        self.sent.append(frame)
        can_id, data = frame
        for card in self.cards:
            if card.bitrate != self.bitrate:
                continue
            if can_id == _NMT and len(data) == 2:
                card.run_nmt_command(*data)
            elif can_id == objects.SDO_REQUEST + card.node and len(data) == 8 and card.listening:
                self._pass_on(card, send)
                self._serve(card, frame, send)

    def _serve(self, card: CanopenCard, frame: Frame, send: Send) -> None:
        # After Comm Update the card has its new id, but this reply still leaves under the old.
        node, request, faults = card.node, frame[1], card.drive.faults
        drawn = faults.draw(is_write=is_write(request))
        if Fault.ECHO in drawn:
            send(line_for(frame))
        if not card.drive.request_arrives(drawn):
            return
        reply = _answer(card, request, drawn)
        if not reply:
            return
        if self.paced:
            time.sleep(2 * _BITS_PER_FRAME / self.bitrate)
        lines = line_for((objects.SDO_REPLY + node, reply))
        if drawn & {Fault.NOISE, Fault.FOREIGN}:
            # The same object from a neighbour, with another value, is the worst that can pass by.
            neighbour = objects.SDO_REPLY + node % 127 + 1
            send(line_for((neighbour, reply[:4] + faults.random.randbytes(4))))
        if Fault.SECOND_CLIENT in drawn and reply.startswith(_TWO_BYTES):
            other_code = reply[:3] + bytes([reply[3] ^ 0x80]) + faults.random.randbytes(4)
            send(line_for((objects.SDO_REPLY + node, other_code)))
        if Fault.NOISE in drawn and Fault.CORRUPT not in drawn:
            lines += line_for((_FIRST_PDO + node, bytes(4)))
        faults.deliver(
            drawn - {Fault.NOISE}, lines, send, damage=lambda whole: send(whole[:-8] + _OK)
        )
