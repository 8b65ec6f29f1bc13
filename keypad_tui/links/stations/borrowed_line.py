"""A line that a second link uses for a while, between the requests of the link that owns it."""

import time

from keypad_tui.links.link import Doubt, Loan
from keypad_tui.links.stations.line import Line
from keypad_tui.links.stations.protocol import Request
from keypad_tui.links.stream import GLANCE
from keypad_tui.model.errors import Garbled, NoAnswer


class BorrowedLine(Line):
    def __init__(self, line: Line, loan: Loan) -> None:
        super().__init__(line.stream, loan.timeout, line.traffic)
        self._line = line
        self._keep_alive = loan.keep_alive
        self._late_until = 0.0

    def exchange(self, unit: int, request: Request, *, urgent: bool = False) -> bytes:
        # The line would wait for a late reply in silence, which the owner's drive would notice.
        while time.perf_counter() < self._late_until:
            self._keep_alive()
            time.sleep(GLANCE)
        self._keep_alive()
        usual, self._line.timeout = self._line.timeout, self.timeout
        try:
            return self._line.exchange(unit, request, urgent=urgent)
        except (NoAnswer, Garbled):
            self._late_until = time.perf_counter() + self.timeout
            raise
        finally:
            self._line.timeout = usual

    def doubt(self, unit: int) -> Doubt:
        return self._line.doubt(unit)

    def confirm(self, unit: int) -> None:
        self._keep_alive()
        usual, self._line.timeout = self._line.timeout, self.timeout
        try:
            self._line.confirm(unit)
        finally:
            self._line.timeout = usual

    def close(self) -> None:
        """The owner goes on using it."""
