"""An RS-485 line: it may echo, be noisy, answer late, or have another master on it."""

import time
from collections import defaultdict, deque

from keypad_tui.links.link import Doubt, Traffic
from keypad_tui.links.stations.line import CONNECTION_ADVICE, Line
from keypad_tui.links.stations.pending import PendingRequests
from keypad_tui.links.stations.protocol import Request, SerialProtocol
from keypad_tui.links.stations.reply_check import ReplyCheck
from keypad_tui.links.stream import GLANCE, Stream
from keypad_tui.links.timing import sleep_until
from keypad_tui.model.errors import Garbled, LineInUse, LinkError, NoAnswer

_LONGER_LISTEN = 1.0
# The Modbus specification fixes the gap at 1.75 ms above 19200 bit/s.
_SHORTEST_GAP = 0.00175
# USB adapters and serial servers hand a frame over in pieces.
_LONGEST_PAUSE = 0.08
_MOST_NOISE = 1024
_LONGEST_TURN = 0.15  # of one request and its reply, at a serial server
# A transceiver that turns round on an unbiased line leaves a byte or two.
_GLITCH = 2
_PENDING_TIMEOUTS = 10  # or seconds, if that is more
_MOST_PROOFS = 8
# How long we stay silent after another master's last request.
_YIELD_SECONDS = 10.0


class _Memory:
    """What is known of a line. It outlives a reopened port, as a late reply does."""

    def __init__(self, protocol: SerialProtocol, timeout: float) -> None:
        self.pending = defaultdict[int, PendingRequests](
            lambda: PendingRequests(protocol, _PENDING_TIMEOUTS * max(timeout, 1))
        )
        self.late_until: dict[int, float] = {}
        self.sent: deque[bytes] = deque(maxlen=64)
        self.yield_until = 0.0


class SerialLine(Line):
    """Each protocol has a subclass."""

    protocol: SerialProtocol

    def __init__(self, stream: Stream, timeout: float, traffic: Traffic, gap: str = "") -> None:
        super().__init__(stream, timeout, traffic, gap)
        self.gap = max(3.5 * stream.character_time, _SHORTEST_GAP)  # the least
        self._memory: _Memory = traffic.memory.setdefault(
            f"{stream.name} {type(self).__name__}", _Memory(self.protocol, timeout)
        )
        self._checks: dict[int, ReplyCheck] = {}
        self._heard = b""  # since the last request or reply
        self._echoes = False
        self._has_read = False

    def listen(self, seconds: float, *, already: float = 0.0) -> None:
        """Raise LineInUse if somebody else is talking. A stray burst of noise is let pass."""
        self._memory.yield_until = 0.0
        # The port keeps what it hears. Waiting on it would round the time up to its next poll.
        time.sleep(max(seconds - already, 0))
        if not self._drop_stray(0):
            return
        self._await_quiet(time.perf_counter() + _LONGEST_PAUSE, _LONGER_LISTEN)
        self._give_way()
        if self._drop_stray(max(seconds, _LONGER_LISTEN)):
            other = " or a second client" if self.stream.reconnects else ""
            raise LineInUse(
                f"Another master{other} is talking on {self.stream.name}, or the line is very "
                "noisy, so nothing was sent. Disconnect it, or use the drive's other port."
            )

    def exchange(self, unit: int, request: Request, *, urgent: bool = False) -> bytes:
        if self._echo_would_pass(request) and not self._has_read:
            # Only a read shows whether the adapter echoes.
            self.exchange(unit, self.protocol.read(request.address, 1))
        if urgent:
            self._keep_gap(_LONGEST_PAUSE)
            return self._ask(unit, request)
        pending = self._memory.pending[unit]
        self._await_turn(unit)
        for _ in range(_MOST_PROOFS):
            if not pending.could_be_mistaken(request):
                break
            self._ask(unit, pending.proof(request.address), any_reply=True)
            self._await_turn(unit)
        return self._ask(unit, request)

    def doubt(self, unit: int) -> Doubt:
        check = self._check(unit)
        # A serial port has no other clients, unless it is virtual and has shown that it has.
        shared = self.stream.reconnects or check.second_client
        return Doubt(len(check.unconfirmed), check.mix_ups, shared, check.second_client)

    def confirm(self, unit: int) -> None:
        check = self._check(unit)
        if not self.stream.dropped():
            self._drop_stray(0)
        check.look()
        if check.unconfirmed and self.doubt(unit).shared and not self.stream.dropped():
            probe = self._memory.pending[unit].other_length(check.unconfirmed[-1])
            if probe is None or self.protocol.is_refusal(self.exchange(unit, probe)):
                # Without a reply of another length, only waiting shows that none is left over.
                wait = min(self.timeout, _LONGEST_TURN)
                self._await_quiet(time.perf_counter() + wait, self.timeout)
                check.look()
        check.unconfirmed.clear()

    def _check(self, unit: int) -> ReplyCheck:
        if unit not in self._checks:
            self._checks[unit] = ReplyCheck(self.protocol, unit, self._memory.pending[unit])
        return self._checks[unit]

    def _await_turn(self, unit: int) -> None:
        if self.stream.dropped():
            return
        # A request sent into a late reply would be lost with it.
        self._await_quiet(self._memory.late_until.pop(unit, 0), 3 * self.timeout)
        quiet = self._keep_gap(self.timeout)
        self._give_way()
        if not quiet:
            raise self._failure(unit, self._heard)

    def _give_way(self) -> None:
        if time.perf_counter() < self._memory.yield_until:
            raise LineInUse(
                f"Another master is talking on {self.stream.name}, so this tool stays silent. "
                "Disconnect the other master, or use the drive's other port."
            )

    def _hear(self, timeout: float) -> bytes:
        if piece := self.stream.receive(timeout):
            self._last_heard = time.perf_counter()
            self._heard = (self._heard + piece)[-_MOST_NOISE:]
            for check in self._checks.values():
                check.heard(piece)
        return piece

    def _notice_master(self, heard: bytes) -> None:
        if self.protocol.holds_request(heard, self._memory.sent):
            self._memory.yield_until = time.perf_counter() + _YIELD_SECONDS
            self._heard = b""
            self.traffic.note("<", heard, "another master's request")

    def _drop_stray(self, timeout: float) -> bool:
        if stray := self._hear(timeout):
            self.traffic.note("<", stray, "late or stray bytes, dropped")
            self._notice_master(self._heard)
        return bool(stray)

    def _await_quiet(self, until: float, at_most: float) -> None:
        cutoff = time.perf_counter() + at_most
        while (left := min(until, cutoff) - time.perf_counter()) > 0 and not self.traffic.hurried:
            if self._drop_stray(min(left, GLANCE)):
                until = max(until, self._last_heard + _LONGEST_PAUSE)

    def _keep_gap(self, at_most: float) -> bool:
        """Whether the line has fallen quiet."""
        deadline = time.perf_counter() + at_most
        while True:
            sleep_until(self._last_heard + max(self.gap, self._rest.seconds))
            overdue = time.perf_counter() > deadline
            if self.stream.dropped() or not self._drop_stray(0):
                return True
            if overdue:
                return False

    def _ask(self, unit: int, request: Request, *, any_reply: bool = False) -> bytes:
        frame = self.protocol.frame(unit, request)
        self.traffic.sent(frame, f"unit {unit}: {request}" if self.traffic.trace else "")
        check = self._check(unit)
        check.look()
        self._memory.sent.append(frame)
        self._memory.pending[unit].sent(request)
        self._heard = b""
        pause = self._pause()
        self.stream.send(frame)
        try:
            answer = self._await_reply(unit, request, frame, any_reply=any_reply)
        except NoAnswer:
            # A hurried read was not waited for.
            if not self.traffic.hurried:
                self._rest.unanswered(pause)
            raise
        self._rest.answered(pause)
        reply = self.protocol.reply_in(answer)
        check.answered(request, reply)
        self._has_read |= not request.is_write
        self.traffic.received(answer, self.protocol.describe(reply))
        return reply

    def _await_reply(self, unit: int, request: Request, sent: bytes, *, any_reply: bool) -> bytes:
        characters = len(sent) + request.reply_shape()[1] + self.protocol.overhead
        due = time.perf_counter() + characters * self.stream.character_time
        pending, echo_would_pass = self._memory.pending[unit], self._echo_would_pass(request)
        echo_due = True
        while True:
            deadline = due + self.reply_timeout(request)
            # A frame that has begun is given time to end.
            deadline = min(max(deadline, self._last_heard + _LONGEST_PAUSE), deadline + 1)
            left = deadline - time.perf_counter()
            piece = self._hear(min(left, GLANCE))
            final = left <= 0
            if not (piece or final):
                continue
            echo_due = echo_due and not self._drop_echo(sent, request)
            # Where an echo may be on its way, what has come so far may be part of it.
            may_be_echo = self._echoes if echo_would_pass else sent.startswith(self._heard)
            if not (echo_due and may_be_echo and (echo_would_pass or not final)):
                while reply := self._take_reply(unit, request, final=final):
                    self._check(unit).use(reply)
                    if pending.settle(self.protocol.reply_in(reply), request) or any_reply:
                        return reply
                    self.traffic.note("<", reply, "may answer an earlier request, dropped")
            if final:
                self._memory.late_until[unit] = time.perf_counter() + self.timeout
                self._notice_master(self._heard)
                self._give_way()
                raise self._failure(unit, self._heard)

    def _echo_would_pass(self, request: Request) -> bool:
        return request.is_write and self.protocol.echo_passes_for_acknowledgement

    def _drop_echo(self, sent: bytes, request: Request) -> bool:
        if sent not in self._heard or (self._echo_would_pass(request) and not self._echoes):
            return False
        self._echoes = True
        before, _, self._heard = self._heard.partition(sent)
        self._notice_master(before)
        return True

    def _take_reply(self, unit: int, request: Request, *, final: bool) -> bytes:
        heard = self._heard
        if not (found := self.protocol.find_reply(heard, unit, request, final=final)):
            return b""
        start, end = found
        self._heard = heard[end:]
        # After another master's request, the reply may be to that.
        if self.protocol.holds_request(heard[:start], self._memory.sent):
            self._notice_master(heard[:start])
            self._give_way()
        self._notice_master(heard[end:])
        return heard[start:end]

    def _failure(self, unit: int, heard: bytes) -> LinkError:
        if len(heard) > _GLITCH:
            self.traffic.garbled += 1
            self.traffic.note("<", heard, "no intact reply")
            return Garbled(
                f"Station {unit} on {self.stream.name} gives only garbled bytes. Check the baud "
                "rate and parity, the termination, the shield, and that no two drives share an id."
            )
        self.traffic.timeouts += 1
        self.traffic.note("<", heard, "no answer")
        return NoAnswer(
            f"No drive answers as station {unit} on {self.stream.name}. Check the station id, "
            "the baud rate, that the drive has power, and that the two wires are not swapped."
            + (f" {CONNECTION_ADVICE}" if self.stream.reconnects else "")
        )
