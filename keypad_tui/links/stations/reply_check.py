"""Whether the replies that we took were ours.

A serial server may copy each reply to all its clients. The reply to another client's read then
passes for ours if it is as long, and our own passes for the next. That shows only later, as a
reply too many. It cannot stay hidden past a reply of another length, as a drive answers in order.
"""

from keypad_tui.links.stations.pending import PendingRequests
from keypad_tui.links.stations.protocol import Request, SerialProtocol

_MOST_BYTES = 1024
_MOST_REQUESTS = 4096
_READ_LENGTHS = range(1, 9)  # in words: a longer reply cannot pass for one of ours


class ReplyCheck:
    """For one station."""

    def __init__(self, protocol: SerialProtocol, unit: int, pending: PendingRequests) -> None:
        self.unconfirmed: list[Request] = []  # the latest, whose replies may be somebody else's
        self.mix_ups = 0  # how often they turned out to be
        self.second_client = False
        self._protocol = protocol
        self._unit = unit
        self._pending = pending
        self._unused = b""
        self._may_repeat = b""  # the last reply, if its request was sent more than once

    def heard(self, piece: bytes) -> None:
        self._unused = (self._unused + piece)[-_MOST_BYTES:]

    def use(self, frame: bytes) -> None:
        """This frame is accounted for. What came before it is not."""
        before, _, self._unused = self._unused.partition(frame)
        self._find_surplus(before)

    def answered(self, request: Request, reply: bytes) -> None:
        self._may_repeat = reply if self._pending.expects(reply) else b""
        # A refusal fits any length, so it confirms nothing.
        accepted = not self._protocol.is_refusal(reply)
        if accepted and self.unconfirmed and not self.unconfirmed[-1].is_answered_by(reply):
            self.unconfirmed.clear()
        # An acknowledgement carries no value that could be taken for the drive's.
        if not (accepted and request.is_write):
            self.unconfirmed.append(request)
            del self.unconfirmed[:-_MOST_REQUESTS]
        self.look()

    def look(self) -> None:
        if self._unused and self._find_surplus(self._unused):
            self._unused = b""

    def _find_surplus(self, heard: bytes) -> bool:
        while self.unconfirmed and (
            found := self._protocol.find_reply(heard, self._unit, self.unconfirmed[-1], final=True)
        ):
            start, end = found
            reply = self._protocol.reply_in(heard[start:end])
            # Two tries may get two replies. If those differ, the first may not have been ours.
            if not self._pending.expects(reply) or self._may_repeat not in (b"", reply):
                self.mix_ups += 1
                self.second_client = True
                self.unconfirmed.clear()
                return True
            heard = heard[end:]
        if heard and not self.second_client:
            self.second_client = any(self._holds_unasked_reply(heard, n) for n in _READ_LENGTHS)
        return False

    def _holds_unasked_reply(self, heard: bytes, count: int) -> bool:
        read = self._protocol.read(0, count)
        found = self._protocol.find_reply(heard, self._unit, read, final=True)
        return found is not None and not self._pending.expects(
            self._protocol.reply_in(heard[found[0] : found[1]])
        )
