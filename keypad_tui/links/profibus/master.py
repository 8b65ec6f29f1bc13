"""Data exchange with one slave, kept alive in the background between requests."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from keypad_tui.links.profibus import frames
from keypad_tui.links.profibus.bus import TRIES
from keypad_tui.links.profibus.card import Card
from keypad_tui.links.profibus.startup import Startup
from keypad_tui.model.errors import Garbled, LinkError, NoAnswer, PortError, WrongDrive

_IDLE_CYCLE = 0.1
_LEAST_POLLS = 12
_POLL_PAUSE = 0.002
_LONGEST_POLL_PAUSE = 0.02
_ANSWER_TIMEOUTS = 3
# The card passes its words to the drive in its own time, so one cycle could be missed.
_PULSE_CYCLES, _PULSE_PAUSE = 4, 0.02


class Unanswered(NoAnswer):
    """The slave exchanges data, but does not answer a parameter request."""


class DroppedOut(LinkError):
    """The slave answers, but is no longer in data exchange."""


class Master:
    """Callers fill only the parameter channel. Every process word stays 0000h, but during
    `pulse`: the usual PROFIdrive stop word would set both run bits in the LS Drive profile."""

    def __init__(self, startup: Startup, card: Card) -> None:
        self.startup = startup
        self.bus = startup.bus
        self.station = startup.station
        self.card = card
        self.module = startup.claim(card, startup.options.modules(card))
        self.starts = 1
        self.exchanging = True
        self.resting = self.inputs = bytes(self.module.size)  # `resting` goes out between requests
        self._lock = threading.RLock()
        self._closed = threading.Event()
        self._last_cycle = time.perf_counter()
        self.cycle(self.resting, "Data_Exchange")
        self._thread = threading.Thread(target=self._keep_alive, name="profibus", daemon=True)
        self._thread.start()

    @contextmanager
    def turn(self, *, restart: bool) -> Iterator[None]:
        """The bus for one request. With `restart`, a slave that has dropped out is started."""
        with self._lock:
            if self._closed.is_set():
                raise PortError(f"The link on {self.bus.stream.name} is closed. Connect again.")
            if not self.exchanging:
                if not restart:
                    raise self.dropped_out()
                self._restart()
            yield

    def _restart(self) -> None:
        if self.startup.find().ident != self.card.ident:
            raise WrongDrive(
                f"Station {self.station} is no longer the {self.card.title}. "
                "Check which drive is connected, and open it again."
            )
        self.startup.claim(self.card, [self.module])
        self.starts += 1
        # A request that was cut off must not reach the slave again.
        self.resting = bytes(self.module.size)
        self.cycle(self.resting, "Data_Exchange")

    def cycle(self, outputs: bytes, meaning: str, tries: int = TRIES) -> bytes:
        """One Data_Exchange. The inputs that it returns may be older than these outputs."""
        try:
            reply = self._exchange(outputs, meaning, tries)
            # Urgent data says that a new diagnosis is waiting.
            if not reply.data or (
                reply.function == frames.URGENT_DATA and not self.startup.diagnose().ready
            ):
                raise self.dropped_out()
        except LinkError as error:
            if tries == TRIES or not isinstance(error, NoAnswer | Garbled):
                self.exchanging = False
            raise
        self.exchanging = True
        self._last_cycle = time.perf_counter()
        self.inputs = reply.data
        return reply.data

    def pulse(self, place: int, words: Sequence[int], meaning: str) -> None:
        """Hold each word in turn at this byte of the outputs, and then go back to rest."""
        for word in words:
            outputs = self.resting[:place] + word.to_bytes(2) + self.resting[place + 2 :]
            for _ in range(_PULSE_CYCLES):
                self.cycle(outputs, f"{meaning}, word {word:04X}h")
                time.sleep(_PULSE_PAUSE)
        self.cycle(self.resting, "Data_Exchange")

    def _exchange(self, outputs: bytes, meaning: str, tries: int) -> frames.Frame:
        """A slave with no inputs ready only acknowledges. It has taken the outputs, and the
        same ones again change nothing."""
        sizes = self.module.size, self.module.size
        for _ in range(_LEAST_POLLS):
            reply = self.bus.ask(self.station, None, outputs, meaning, sizes=sizes, tries=tries)
            if reply is not frames.ACKNOWLEDGE:
                return reply
        raise Unanswered(
            f"Station {self.station} acknowledges each cycle, but gives no input data. Wait for "
            "the drive to start up, and check that the card is fully plugged in."
        )

    def dropped_out(self) -> DroppedOut:
        self.exchanging = False
        return DroppedOut(
            f"Station {self.station} has left data exchange: it lost power, restarted, or was "
            "cut off for too long. Check the drive and the cable, and try again."
        )

    def polls(self) -> Iterator[int]:
        """Paces a wait for the card's answer, and raises Unanswered when it has been too long."""
        deadline = time.perf_counter() + _ANSWER_TIMEOUTS * self.bus.timeout
        count = 0
        while count < _LEAST_POLLS or time.perf_counter() < deadline:
            yield count
            time.sleep(min(count * _POLL_PAUSE, _LONGEST_POLL_PAUSE))
            count += 1
        self.bus.traffic.timeouts += 1
        raise Unanswered(
            f"Station {self.station} exchanges data, but does not answer a parameter request. "
            "Check that the card is fully plugged in, and try again."
        )

    def _keep_alive(self) -> None:
        misses = 0
        while not self._closed.wait(_IDLE_CYCLE):
            with self._lock:
                if not self.exchanging or time.perf_counter() - self._last_cycle < _IDLE_CYCLE / 2:
                    misses = 0
                    continue
                # One try at a time, so that a request or a close need not wait for all.
                try:
                    self.cycle(self.resting, "", tries=1)
                    misses = 0
                except LinkError:
                    # The next request listens and starts the slave again, or says why it cannot.
                    misses += 1
                    self.exchanging &= misses < TRIES

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        with self._lock:
            self.startup.release()
            self.bus.stream.close()
