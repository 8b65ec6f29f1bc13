"""The requests that a station has not answered. A serial frame has no transaction id, but a
drive answers in order: a reply belongs to the oldest of these that it fits, or to a later one.
"""

import time
from dataclasses import replace
from itertools import dropwhile

from keypad_tui.links.stations.protocol import Request, SerialProtocol


class PendingRequests:
    def __init__(self, protocol: SerialProtocol, lifetime: float) -> None:
        self._protocol = protocol
        self._lifetime = lifetime  # seconds after which no reply is expected any more
        self._open: list[tuple[float, Request]] = []
        self._widest_read: Request | None = None

    @property
    def _unanswered(self) -> list[Request]:
        oldest = time.perf_counter() - self._lifetime
        self._open = [entry for entry in self._open if entry[0] > oldest]
        return [request for _, request in self._open]

    def sent(self, request: Request) -> None:
        self._open.append((time.perf_counter(), request))

    def settle(self, reply: bytes, request: Request) -> bool:
        """Take a reply that fits `request`. Whether it cannot be meant for any other."""
        unanswered = [each for _, each in self._open]
        first = next(index for index, each in enumerate(unanswered) if each.is_answered_by(reply))
        del self._open[: first + 1]
        gave_words = self._protocol.is_read(request) and not self._protocol.is_refusal(reply)
        if gave_words and request.operand >= (self._widest_read or request).operand:
            self._widest_read = request
        return all(each == request for each in unanswered[first:])

    def expects(self, reply: bytes) -> bool:
        return any(each.is_answered_by(reply) for _, each in self._open)

    def other_length(self, request: Request) -> Request | None:
        """A read that is known to be answered, and at another length than this request."""
        known = self._widest_read
        if known and (request.function, request.operand) != (known.function, 1):
            return replace(known, operand=1)
        if known and known.operand > 1:
            return replace(known, operand=2)
        return None

    def could_be_mistaken(self, request: Request) -> bool:
        """Whether a reply may yet come that would pass for the reply to this request."""
        alike = dropwhile(lambda each: each.function != request.function, self._unanswered)
        return any(each != request for each in alike)

    def proof(self, address: int) -> Request:
        """A request whose reply differs from all that are unanswered. Once it is answered, no older
        reply can follow."""
        unanswered, marker = self._unanswered, self._protocol.marker(address)
        # Some devices ignore the marker. A length that no open read has serves as well.
        ignored = bool(unanswered) and unanswered[-1].function == marker.function
        if (ignored or self._protocol.marker_is_last_resort) and (known := self._widest_read):
            taken = {each.operand for each in unanswered if each.function == known.function}
            if free := set(range(1, known.operand + 1)) - taken:
                return replace(known, operand=min(free))
        return marker
