"""The requests that a station has not answered. RTU has no transaction id, but a drive answers
in order: a reply belongs to the oldest of these that it fits, or to a later one."""

import time
from itertools import dropwhile

from keypad_tui.links.modbus.messages import READ, READ_INPUT, Request


class PendingRequests:
    def __init__(self, lifetime: float) -> None:
        self._lifetime = lifetime  # seconds after which no reply is expected any more
        self._open: list[tuple[float, Request]] = []
        self._widest_read: Request | None = None

    @property
    def _owed(self) -> list[Request]:
        oldest = time.perf_counter() - self._lifetime
        self._open = [entry for entry in self._open if entry[0] > oldest]
        return [request for _, request in self._open]

    def sent(self, request: Request) -> None:
        self._open.append((time.perf_counter(), request))

    def settle(self, reply: bytes, request: Request) -> bool:
        """Take a reply that fits `request`. Whether it cannot be meant for any other."""
        owed = [each for _, each in self._open]
        first = next(index for index, each in enumerate(owed) if each.is_answered_by(reply))
        del self._open[: first + 1]
        if reply[0] == READ and request.operand >= (self._widest_read or request).operand:
            self._widest_read = request
        return all(each == request for each in owed[first:])

    def expects(self, reply: bytes) -> bool:
        return any(each.is_answered_by(reply) for _, each in self._open)

    def other_length(self, request: Request) -> Request | None:
        """A read that is known to be answered, and at another length than this request."""
        known = self._widest_read
        if known and (request.function, request.operand) != (READ, 1):
            return known._replace(operand=1)
        if known and known.operand > 1:
            return known._replace(operand=2)
        return None

    def could_be_mistaken(self, request: Request) -> bool:
        """Whether a reply may yet come that would pass for the reply to this request."""
        alike = dropwhile(lambda each: each.function != request.function, self._owed)
        return any(each != request for each in alike)

    def proof(self, address: int) -> Request:
        """A read of a kind that we otherwise never send. Once it is answered, with data or with
        a refusal, no older reply can follow."""
        owed = self._owed
        # Some devices ignore that function. A length that no open read has serves as well.
        if owed and owed[-1].function == READ_INPUT and (known := self._widest_read):
            taken = {each.operand for each in owed if each.function == READ}
            if free := set(range(1, known.operand + 1)) - taken:
                return known._replace(operand=min(free))
        return Request(READ_INPUT, address, 1)
