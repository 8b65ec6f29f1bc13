"""Requests and replies on a wire that we must have to ourselves."""

import time
from collections.abc import Callable

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.gap import Gap
from keypad_tui.links.link import Traffic
from keypad_tui.links.ports import is_pseudo_terminal
from keypad_tui.links.profibus import frames
from keypad_tui.links.profibus.frames import Frame, Start, find_frames
from keypad_tui.links.profibus.services import DIAGNOSIS_SIZE, MASTER_SAP, Diagnosis, Sap, in_hex
from keypad_tui.links.serial_stream import SerialStream
from keypad_tui.links.stream import Stream
from keypad_tui.links.timing import sleep_until
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import Garbled, LineInUse, LinkError, NoAnswer

TRIES = 3
# Real slaves have let up to ten requests pass while they searched for the rate.
RATE_SEARCH_TRIES = 12
USE_SERIAL_PORT = "Use the drive's own RS-485 port instead, with an rtu:// DRIVE."

_FIRST_LISTEN = 0.25
_LONGER_LISTEN = 1.0
_IDLE_CHARACTERS = 3  # 33 bit times of silence come before each request
_LONGEST_PAUSE = 0.08  # USB adapters hand a frame over in pieces
_USUAL_REPLY = 70  # characters, with the slave's delay
_MOST_NOISE = 1024
_FIRST_COUNT = frames.FRAME_COUNT


def open_port(address: DriveAddress) -> Stream:
    """8E1, but for a pseudo-terminal: it has no parity, and fails when asked for it twice."""
    pseudo = is_pseudo_terminal(address.target)
    baud, rts = int(address.option("baud")), address.option("rts")
    return SerialStream(address.target, baud, "N" if pseudo else "E", rts=rts)


class Bus:
    """Once it has heard another master, it never sends again."""

    def __init__(
        self, address: DriveAddress, traffic: Traffic, master: int, hint: str = ""
    ) -> None:
        self.stream = open_port(address)
        self.traffic = traffic
        self.master = master
        self._hint = f"{hint}, and " if hint else ""  # where a station may be
        self.timeout = address.timeout
        self._first_listen = float(address.option("listen") or _FIRST_LISTEN)
        self.heard_from: set[int] = set()  # every station that has replied, however late
        self.describe_inputs: Callable[[bytes], str] = lambda _: "inputs"
        self.describe_record: Callable[[bytes], str] = lambda _: "DP-V1 data"
        self._counts: dict[int, int] = {}
        self._gap = Gap(address.option("gap"))
        self._last_heard = 0.0
        self._unreported = 0
        self._given_way: LineInUse | None = None

    def give_way(self, why: str) -> LineInUse:
        self._given_way = LineInUse(f"{why} {USE_SERIAL_PORT}")
        return self._given_way

    def listen(self) -> None:
        """Raise LineInUse on any traffic. At another rate, traffic is bytes that keep coming.
        One stray burst is let pass, since adapters make one as they are switched on."""
        if not (heard := self.stream.receive(self._first_listen)):
            return
        heard += self.collect(_LONGEST_PAUSE)
        self.traffic.note("<", heard, "heard while listening")
        found = [frame for frame, _ in find_frames(heard) if frame is not frames.ACKNOWLEDGE]
        # A reply that we gave up on may still arrive.
        foreign = any(f.is_request or f.start is Start.TOKEN or f.to != self.master for f in found)
        if foreign or self.stream.receive(_LONGER_LISTEN):
            raise self.give_way(
                f"Another master is talking on {self.stream.name}, or the line is very noisy, "
                "so nothing was sent."
            )

    def collect(self, seconds: float) -> bytes:
        """Whatever arrives in this time."""
        deadline, heard = time.perf_counter() + seconds, b""
        while (left := deadline - time.perf_counter()) > 0:
            heard = (heard + self.stream.receive(left))[-_MOST_NOISE:]
        self.heard_from |= {
            f.sender for f, _ in find_frames(heard) if f.start is Start.NO_DATA and not f.is_request
        }
        return heard

    def call(self, station: int, tries: int, wait: float) -> None:
        """FDL status: returns once the station has said that it is there."""
        request = Frame(station, self.master, frames.REQUEST | frames.FDL_STATUS)
        self._counts.pop(station, None)
        self._repeat(request, "FDL status", lambda r: r.start is Start.NO_DATA, tries, wait)

    def diagnose(self, station: int) -> Diagnosis | None:
        """None from a station that is no DP slave."""
        reply = self.ask(station, Sap.SLAVE_DIAG, b"", "Slave_Diag", sizes=(DIAGNOSIS_SIZE, 244))
        return Diagnosis.decode(reply.data) if reply.data else None

    def ask(
        self,
        station: int,
        sap: Sap | None,
        data: bytes,
        meaning: str,
        *,
        sizes: tuple[int, int] = (0, 0),
        tries: int = TRIES,
        wait: float | None = None,
    ) -> Frame:
        """The reply: data within `sizes`, a refusal of the service, or a short acknowledge in
        place of inputs. Without a `meaning` the exchange stays out of the trace."""

        def fits(reply: Frame) -> bool:
            if reply.data:
                return reply.sender_sap == sap and sizes[0] <= len(reply.data) <= sizes[1]
            return sizes[0] == 0 or declines(reply)

        # A slave knows a repeat by its unchanged count bit. After a failure the count restarts.
        count = self._counts.pop(station, _FIRST_COUNT)
        own_sap = sap if sap in (None, Sap.DPV1) else MASTER_SAP
        control = frames.REQUEST | count | frames.SEND_AND_REQUEST
        request = Frame(station, self.master, control, data, sap, own_sap)
        reply = self._repeat(request, meaning, fits, tries, wait or self.timeout)
        self._counts[station] = (count ^ frames.FRAME_COUNT) | frames.COUNT_VALID
        return reply

    def _repeat(
        self, request: Frame, meaning: str, fits: Callable[[Frame], bool], tries: int, wait: float
    ) -> Frame:
        garbled = False
        for attempt in range(tries):
            self.traffic.retries += attempt > 0
            pause = self._send(request, meaning)
            reply, heard = self._await_reply(request, fits, wait)
            if reply is not None:
                self._gap.answered(pause)
                if meaning:
                    self.traffic.received(reply.encode(), self._describe(reply))
                return reply
            # Only FDL status goes to a station that may not be there.
            if not heard and request.function != frames.FDL_STATUS:
                self._gap.unanswered(pause)
            garbled |= bool(heard)
            self.traffic.garbled += bool(heard)
            self.traffic.timeouts += not heard
            self.traffic.note("<", heard, "no intact reply" if heard else "no answer")
        raise self._failure(request.to, garbled=garbled)

    def _send(self, request: Frame, meaning: str) -> float:
        """Returns the seconds for which the line had been quiet."""
        if self._given_way:
            raise self._given_way
        gap = max(_IDLE_CHARACTERS * self.stream.character_time, self._gap.seconds)
        sleep_until(self._last_heard + gap)
        if stray := self.stream.receive(0):
            stray += self.collect(_LONGEST_PAUSE / 4)
            self.traffic.note("<", stray, "late or stray bytes, dropped")
            self._survey(stray, final=True)
        if meaning and self._unreported:
            self.traffic.note("=", b"", f"{self._unreported} idle Data_Exchange cycles not shown")
        self._unreported = 0 if meaning else self._unreported + 1
        if meaning:
            self.traffic.sent(request.encode(), f"station {request.to}: {meaning}")
        pause = time.perf_counter() - self._last_heard
        self.stream.send(request.encode())
        return pause

    def _await_reply(
        self, request: Frame, fits: Callable[[Frame], bool], wait: float
    ) -> tuple[Frame | None, bytes]:
        sent = request.encode()
        expected = len(sent) + (6 if request.function == frames.FDL_STATUS else _USUAL_REPLY)
        deadline = time.perf_counter() + wait + expected * self.stream.character_time
        cutoff = deadline + 1
        wants_inputs = request.to_sap is None and bool(request.data)
        heard = b""
        while True:
            piece = self.stream.receive(min(deadline - time.perf_counter(), _LONGEST_PAUSE))
            if piece:
                self._last_heard = time.perf_counter()
                deadline = min(max(deadline, self._last_heard + _LONGEST_PAUSE), cutoff)
                heard = (heard + piece)[-_MOST_NOISE:]
            # Some adapters hear themselves.
            answer = heard.replace(sent, b"")
            for reply in self._survey(answer, final=not piece):
                ours = (reply.sender, reply.to) == (request.to, self.master)
                if (ours or reply is frames.ACKNOWLEDGE) and fits(reply):
                    return reply, answer
            # No inputs yet. Only a byte that stands alone is taken for that, and not for noise.
            if wants_inputs and not piece and answer == frames.ACKNOWLEDGE.encode():
                return frames.ACKNOWLEDGE, answer
            if time.perf_counter() > (cutoff if piece else deadline):
                return None, answer

    def _survey(self, heard: bytes, *, final: bool) -> list[Frame]:
        """The replies among these bytes. Raises LineInUse if another master shows in them."""
        found = [frame for frame, _ in find_frames(heard, final=final)]
        tokens = [frame for frame in found if frame.start is Start.TOKEN]
        # Noise can pass for one token, but not for the same one twice.
        if len(set(tokens)) < len(tokens) or any(
            frame.is_request and frame.sender != self.master for frame in found
        ):
            raise self.give_way(
                f"Another master has begun to talk on {self.stream.name}, so nothing more is sent."
            )
        replies = [f for f in found if not f.is_request and f.start is not Start.TOKEN]
        self.heard_from |= {f.sender for f in replies if f is not frames.ACKNOWLEDGE}
        # An acknowledgement is a single byte, which noise can imitate too.
        return sorted(replies, key=lambda frame: frame is frames.ACKNOWLEDGE)

    def _describe(self, reply: Frame) -> str:
        if not reply.data:
            return "service not active" if declines(reply) else "acknowledged"
        if reply.sender_sap == Sap.SLAVE_DIAG:
            diagnosis = Diagnosis.decode(reply.data)
            return f"ident {diagnosis.ident:04X}h: {diagnosis.words()}"
        if reply.sender_sap == Sap.DPV1:
            return self.describe_record(reply.data)
        if reply.sender_sap == Sap.GET_CFG:
            return f"configuration {in_hex(reply.data)}"
        return self.describe_inputs(reply.data) if reply.sender_sap is None else "data"

    def _failure(self, station: int, *, garbled: bool) -> LinkError:
        if garbled:
            return Garbled(
                f"Station {station} on {self.stream.name} gives only garbled bytes. Check the "
                "termination and the shield, and that no two stations share an address. If the "
                "adapter is slow to switch from sending to receiving, add tsdr=255."
            )
        return NoAnswer(
            Message(
                f"No PROFIBUS station {station} answers on {self.stream.name}. Check the "
                f"station address ({self._hint}",
                Advice.SCAN,
                " finds any), that the drive has power, the termination, and that A and B "
                "are not swapped.",
            )
        )


def declines(reply: Frame) -> bool:
    """Whether the station will not serve this request, as opposed to having no data."""
    return not reply.data and reply.function not in (frames.OK, frames.DATA, frames.NO_DATA)
