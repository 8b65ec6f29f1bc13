"""What every simulated DP slave does: start-up, diagnosis, ownership and the watchdog."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from keypad_tui.links.profibus import frames
from keypad_tui.links.profibus.card import Card
from keypad_tui.links.profibus.frames import Frame
from keypad_tui.links.profibus.services import (
    LOCK,
    UNLOCK,
    USUAL_TSDR,
    WATCHDOG_ON,
    Diagnosis,
    Sap,
    Status,
    data_sizes,
)
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import SimulatedDrive

_STANDARD_PARAMETERS = 7
_BUSY_POLLS = 5
OTHER_MASTER = 2


class Slave(ABC):
    """The caller holds the drive's lock."""

    card: Card

    def __init__(self, drive: SimulatedDrive, switches: int) -> None:
        self.drive = drive
        self.switches = switches  # the station, where the drive's settings hold none
        self.baud: int | None = None
        self.min_tsdr = USUAL_TSDR  # it outlasts the master that set it
        self.refusing = False  # the parameter request that is arriving
        self.configuration = self.card.modules[0].configuration
        self.heard: deque[Frame] = deque(maxlen=10_000)
        self._last: tuple[Frame, Frame] | None = None
        self._serving = False
        self._restart_due_as: int | None = None
        self.reset()
        drive.on_restart.append(self._restart)

    @abstractmethod
    def accepts(self, configuration: bytes) -> bool: ...

    @abstractmethod
    def exchange(self, outputs: bytes) -> bytes:
        """The inputs."""

    @abstractmethod
    def new_request(self, frame: Frame) -> str:
        """ "read" or "write" if this telegram would start a parameter request."""

    def started(self) -> None:  # noqa: B027  # only some cards tell the drive
        """Data exchange begins."""

    def acyclic(self, pdu: bytes) -> bytes | None:
        """The DP-V1 answer, empty if there is none yet, or None if that is not served."""
        return None

    def extended_diagnosis(self) -> bytes:
        return b""

    def reset(self, fault: Status | None = None) -> None:
        """Wait for parameters, from any master."""
        self.owner = OTHER_MASTER if self.drive.options.startup == "owned" else None
        self.exchanging = False
        self.user_parameters = b""
        self._fault = fault or Status(0)
        self._watchdog = 0.0
        self._last_request_at = self._answer_at = 0.0
        self._busy_polls = 0
        self._reported = b""
        self._restart_due_as = None

    @property
    def station(self) -> int:
        return self._restart_due_as or int(
            self.drive.answers_as(Port.CARD).get("id", self.switches)
        )

    def _restart(self) -> None:
        if not self._serving:
            self._last = None
            self.reset()

    @contextmanager
    def serving(self) -> Iterator[None]:
        """Around a request to the drive. If that restarts the card, its answer goes out first."""
        station, back_at = self.station, self.drive.card_back_at
        self._serving = True
        try:
            yield
        finally:
            self._serving = False
            if self.drive.card_back_at != back_at:
                self._restart_due_as = station

    def answer_taken(self) -> None:
        if self._restart_due_as:
            self.reset()

    def be_busy(self) -> None:
        self._busy_polls = _BUSY_POLLS

    def begin_request(self) -> None:
        self._answer_at = time.monotonic() + self.drive.options.delay

    def still_working(self) -> bool:
        self._busy_polls = max(self._busy_polls - 1, 0)
        return self._busy_polls > 0 or time.monotonic() < self._answer_at

    def is_repeat(self, frame: Frame) -> bool:
        if not self._last or not frame.control & frames.COUNT_VALID:
            return False
        before = self._last[0]
        same_count = not (frame.control ^ before.control) & frames.FRAME_COUNT
        return same_count and frame.sender == before.sender

    def listens_to(self, frame: Frame) -> bool:
        if self._watchdog and time.monotonic() - self._last_request_at > self._watchdog:
            self.reset()
        away = self.drive.card_is_restarting and not self._restart_due_as
        return frame.to == self.station and not away

    def handle(self, frame: Frame) -> Frame | None:
        self.heard.append(frame)
        if frame.function == frames.FDL_STATUS:
            return frame.reply(frames.OK)
        if frame.function not in (frames.SEND_AND_REQUEST, frames.SEND_AND_REQUEST_LOW):
            return None
        if not self._last or not self.is_repeat(frame):
            self._last = frame, self._serve(frame) or frame.reply(frames.NOT_ACTIVE)
        if frame.sender == self.owner:
            self._last_request_at = time.monotonic()
        return self._last[1]

    def _serve(self, frame: Frame) -> Frame | None:
        if frame.to_sap == Sap.SLAVE_DIAG:
            self._reported = self.extended_diagnosis()
            return frame.reply(frames.DATA, self._diagnosis().encode())
        if frame.to_sap == Sap.GET_CFG:
            return frame.reply(frames.DATA, self.configuration)
        if frame.to_sap == Sap.SET_PRM:
            if self.owner in (None, frame.sender):
                self._set_parameters(frame.sender, frame.data)
            return frames.ACKNOWLEDGE
        if frame.to_sap == Sap.CHK_CFG:
            if frame.sender == self.owner:
                self._check_configuration(frame.data)
            return frames.ACKNOWLEDGE
        return self._serve_owner(frame) if self.exchanging and frame.sender == self.owner else None

    def _serve_owner(self, frame: Frame) -> Frame | None:
        if frame.to_sap == Sap.DPV1:
            answer = self.acyclic(frame.data)
            if answer is None:
                return None
            return frame.reply(frames.DATA, answer) if answer else frames.ACKNOWLEDGE
        if frame.to_sap is not None:
            return None
        if len(frame.data) != data_sizes(self.configuration)[0]:
            self.reset()
            return None
        self.drive.heard(Port.CARD)
        inputs = self.exchange(frame.data)
        news = self.exchanging and self.extended_diagnosis() != self._reported
        return frame.reply(frames.URGENT_DATA if news else frames.DATA, inputs)

    def _set_parameters(self, master: int, data: bytes) -> None:
        fits = len(data) >= _STANDARD_PARAMETERS and int.from_bytes(data[4:6]) == self.card.ident
        if not fits or self.drive.options.startup == "parameter-fault":
            self.reset(Status.PRM_FAULT)
        elif data[0] & UNLOCK:
            self.reset()
        elif data[0] & LOCK:
            self.reset()
            self.owner = master
            self.user_parameters = data[_STANDARD_PARAMETERS:]
            self._watchdog = data[1] * data[2] / 100 if data[0] & WATCHDOG_ON else 0.0
        if fits and not data[0] & UNLOCK:
            self.min_tsdr = data[3] or self.min_tsdr

    def _check_configuration(self, configuration: bytes) -> None:
        if not self.accepts(configuration) or self.drive.options.startup == "config-fault":
            self.reset(Status.CFG_FAULT)
            return
        self.configuration = configuration
        self.exchanging = True
        self.started()

    def _diagnosis(self) -> Diagnosis:
        status = Status.ALWAYS | self._fault
        for bit, holds in (
            (Status.NOT_READY, not self.exchanging),
            (Status.WANTS_PARAMETERS, self.owner is None),
            (Status.WATCHDOG, self._watchdog),
            (Status.EXTENDED, self._reported),
        ):
            status |= bit if holds else 0
        return Diagnosis(status, self.owner, self.card.ident, self._reported)
